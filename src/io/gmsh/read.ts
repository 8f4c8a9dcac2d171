/** Gmsh's MSH format, versions 2.2 and 4.1, in ASCII or binary. */

import type { Mesh } from '../../mesh/mesh';
import { Scanner } from '../scanner';
import { withPlainAscii } from '../text';
import { GmshModel } from './model';
import { version2Sections } from './version2';
import { version4Sections } from './version4';

export function readGmsh(bytes: Uint8Array, file: string): Mesh {
  const scanner = new Scanner(withPlainAscii(bytes), file);
  const { model, version } = readFormat(scanner);
  const sections = version === 4.1 ? version4Sections(model) : version2Sections(model);
  sections.set('PhysicalNames', () => readNames(model));

  const seen = new Set<string>();
  while (scanner.hasMore()) {
    const line = scanner.line();
    if (!line.startsWith('$')) continue; // Gmsh, too, ignores text between sections
    const name = line.slice(1);
    const read = sections.get(name);
    seen.add(name);
    if (read) {
      read();
      endSection(scanner, name);
    } else scanner.skipPast(`$End${name}`);
  }
  if (!seen.has('Nodes') || !seen.has('Elements')) throw scanner.cutOff();
  return model.builder.build();
}

function readFormat(scanner: Scanner): { model: GmshModel; version: number } {
  let first = scanner.word();
  for (; first === '$Comments'; first = scanner.word()) scanner.skipPast('$EndComments');
  if (first !== '$MeshFormat')
    throw scanner.error('this is not a Gmsh mesh, which starts with $MeshFormat');
  const [version, binary, sizeBytes] = [scanner.number(), scanner.integer(), scanner.integer()];
  if (version !== 4.1 && Math.floor(version) !== 2)
    throw scanner.error(`MSH version ${version} is not supported`, 'Save it as version 4.1 or 2.2');
  scanner.line();
  if (binary) scanner.littleEndian = scanner.int32() === 1;
  endSection(scanner, 'MeshFormat');
  return { model: new GmshModel(scanner, binary !== 0, sizeBytes), version };
}

function endSection(scanner: Scanner, name: string): void {
  if (scanner.word() === `$End${name}`) return;
  if (!scanner.hasMore()) throw scanner.cutOff();
  throw scanner.error(`the section $${name} holds more than it declares`);
}

function readNames(model: GmshModel): void {
  const { scanner } = model;
  for (let left = scanner.count(scanner.integer()); left > 0; left--) {
    const group = model.groups.get(scanner.integer(), scanner.integer());
    group.name = scanner.line().replace(/^"(.*)"$/, '$1');
  }
}
