/** Medit's ASCII .mesh format. An element's reference is its group. */

import { type ElementKind, kindOf, MeshBuilder } from '../mesh/builder';
import type { Mesh } from '../mesh/mesh';
import { ownPatch } from '../mesh/orientation';
import { NumberedGroups } from './numbered-groups';
import { Scanner } from './scanner';
import { withPlainAscii } from './text';

const kinds: ReadonlyMap<string, ElementKind> = new Map([
  ['edges', { dimension: 1, nodes: 2 }],
  ['edgesp2', { dimension: 1, nodes: 3 }],
  ['triangles', kindOf('tri3')],
  ['trianglesp2', kindOf('tri6')],
  ['quadrilaterals', kindOf('quad4')],
  ['tetrahedra', kindOf('tet4')],
  ['tetrahedrap2', kindOf('tet10')],
  ['hexahedra', kindOf('hex8')],
  ['prisms', kindOf('wedge6')],
  ['pentahedra', kindOf('wedge6')],
]);

export function readMedit(bytes: Uint8Array, file: string): Mesh {
  const scanner = new Scanner(withPlainAscii(bytes), file);
  const builder = new MeshBuilder(file);
  const groups = new NumberedGroups(builder);
  const nextWord = (): string => {
    let word = scanner.word();
    for (; word.startsWith('#'); word = scanner.word()) scanner.line();
    return word;
  };
  if (nextWord().toLowerCase() !== 'meshversionformatted')
    throw scanner.error('this is not a Medit mesh, which starts with MeshVersionFormatted');
  scanner.integer();

  let [dimension, label, skipping] = [3, 0, false];
  while (scanner.hasMore()) {
    const word = nextWord();
    const keyword = word.toLowerCase();
    const kind = kinds.get(keyword);
    if (keyword === 'end') break;
    if (!/^[a-z]/.test(keyword)) {
      if (skipping) continue;
      throw scanner.error('a section holds more than it declares');
    }
    skipping = false;
    if (keyword === 'dimension') {
      dimension = scanner.integer();
      if (dimension !== 2 && dimension !== 3) throw scanner.error(`it has ${dimension} dimensions`);
    } else if (keyword === 'vertices')
      for (let node = 1, count = scanner.count(scanner.integer()); node <= count; node++) {
        builder.addNode(
          node,
          scanner.number(),
          scanner.number(),
          dimension === 3 ? scanner.number() : 0,
        );
        scanner.number();
      }
    else if (kind) {
      const nodes = new Array<number>(kind.nodes).fill(0);
      for (let left = scanner.count(scanner.integer()); left > 0; left--) {
        for (let i = 0; i < kind.nodes; i++) nodes[i] = scanner.integer();
        builder.addElement(kind, ++label, nodes, ownPatch);
        groups.get(kind.dimension, scanner.integer()).labels.push(label);
      }
    } else if (
      /^(pyramids|(tri|quad|tet|hex|pri)[a-z]+[pq]\d)/.test(keyword) &&
      scanner.integer() > 0
    )
      throw scanner.error(
        `${word} are not supported`,
        'Use triangles or tetrahedra of order 1 or 2, or other elements of order 1',
      );
    else skipping = true;
  }
  return builder.build();
}
