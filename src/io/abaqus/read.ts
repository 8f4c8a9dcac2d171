/** The mesh and sets of an Abaqus input deck: flat, or one part with one instance in place. */

import { InputError } from '../../base/errors';
import { elementShapes, type ElementType } from '../../core/elements';
import { type LabelledSet, MeshBuilder } from '../../mesh/builder';
import type { Mesh } from '../../mesh/mesh';
import { decodeText } from '../text';
import { fieldsOf, type Keyword, readKeywords, unquoted } from './keywords';

/** Letters after the node count choose a formulation, which the job decides here. */
const solids: readonly [RegExp, ElementType][] = [
  [/^D?C3D4(?!\d)/, 'tet4'],
  [/^D?C3D10/, 'tet10'],
  [/^D?C3D8/, 'hex8'],
  [/^D?C3D20/, 'hex20'],
  [/^D?C3D6/, 'wedge6'],
  [/^D?C3D15(?!V)/, 'wedge15'],
  [/^(CPE|CPS|CPEG|DC2D)3/, 'tri3'],
  [/^(CPE|CPS|CPEG|DC2D)6/, 'tri6'],
  [/^(CPE|CPS|CPEG|DC2D)4/, 'quad4'],
  [/^(CPE|CPS|CPEG|DC2D)8/, 'quad8'],
];

const shells: readonly [RegExp, ElementType][] = [
  [/^S(TRI)?3/, 'tri3'],
  [/^S4/, 'quad4'],
];

/** Keywords that make or move nodes and elements, so that ignoring them would change the mesh. */
const refused: ReadonlySet<string> = new Set(
  'include system ngen nfill ncopy nmap elgen elcopy node,input node,system element,input nset,elset'.split(
    ' ',
  ),
);

const flatten = 'Export a flat mesh (in CAE: "Do not use parts and assemblies in input files")';

export function readAbaqus(bytes: Uint8Array, file: string): Mesh {
  const keywords = readKeywords(decodeText(bytes), file);
  if (!keywords.some((keyword) => keyword.name === 'node'))
    throw new InputError('there is no *Node keyword, so this is not an Abaqus mesh', { file });
  checkStructure(keywords);

  const builder = new MeshBuilder(file);
  for (const keyword of keywords) {
    if (keyword.name === 'node') readNodes(keyword, builder);
    else if (keyword.name === 'element') readElements(keyword, builder);
    else if (keyword.name === 'nset') readSet(keyword, 'nset', builder.nodeSets);
    else if (keyword.name === 'elset') readSet(keyword, 'elset', builder.elementSets);
  }
  return builder.build();
}

function checkStructure(keywords: readonly Keyword[]): void {
  for (const keyword of keywords) {
    const { name, parameters, data } = keyword;
    if (refused.has(name)) throw keyword.error(`*${name} is not supported`, flatten);
    if (name === 'instance' && data.some((line) => keyword.numbers(line).some((x) => x !== 0)))
      throw keyword.error('an instance that is moved or turned is not supported', flatten);
    for (const parameter of parameters.keys())
      if (refused.has(`${name},${parameter}`))
        throw keyword.error(`*${name} with "${parameter}" is not supported`, flatten);
  }
  for (const name of ['part', 'instance', 'assembly']) {
    const opened = keywords.filter((keyword) => keyword.name === name);
    if (opened.length > 1) throw opened[1].error(`a second *${name} is not supported`, flatten);
    if (opened.length === 1 && !keywords.some((keyword) => keyword.name === `end${name}`))
      throw opened[0].error(`*${name} never ends, so the file was cut off`, 'Copy it again');
  }
}

function findSet(sets: readonly LabelledSet[], name: string): LabelledSet | undefined {
  return sets.find((set) => set.name?.toLowerCase() === name.toLowerCase());
}

/** The members of a set, to which a keyword adds. Without a name they go nowhere. */
function openSet(sets: LabelledSet[], name: string | undefined): number[] {
  if (!name) return [];
  const set = findSet(sets, name) ?? sets[sets.push({ name, labels: [] }) - 1];
  return set.labels;
}

function readNodes(keyword: Keyword, builder: MeshBuilder): void {
  const members = openSet(builder.nodeSets, keyword.parameters.get('nset'));
  for (const line of keyword.data) {
    const numbers = keyword.numbers(line);
    if (numbers.length < 3)
      throw keyword.error(
        'the node lacks coordinates',
        'If the file was cut off, copy it again',
        line.line,
      );
    builder.addNode(numbers[0], numbers[1], numbers[2], numbers[3] ?? 0);
    members.push(numbers[0]);
  }
}

function readElements(keyword: Keyword, builder: MeshBuilder): void {
  const name = keyword.required('type').toUpperCase();
  const matches = ([pattern]: [RegExp, ElementType]): boolean => pattern.test(name);
  const type = [...solids, ...shells].find(matches)?.[1];
  if (shells.some(matches)) builder.oriented = true;
  if (!type)
    throw keyword.error(
      `elements of type ${name} are not supported`,
      'Use solid (C3D), plane (CPE, CPS) or shell (S3, S4) elements',
    );
  const size = elementShapes[type].nodes;
  const members = openSet(builder.elementSets, keyword.parameters.get('elset'));
  let numbers: number[] = [];
  for (const line of keyword.data) {
    numbers.push(...keyword.numbers(line));
    if (numbers.length <= size && line !== keyword.data.at(-1)) continue;
    if (numbers.length !== size + 1)
      throw keyword.error(
        `element ${numbers[0]} does not have the ${size} nodes of a ${name}`,
        'If the file was cut off, copy it again',
        line.line,
      );
    builder.addElement(type, numbers[0], numbers.slice(1));
    members.push(numbers[0]);
    numbers = [];
  }
}

function readSet(keyword: Keyword, kind: string, sets: LabelledSet[]): void {
  const members = openSet(sets, keyword.required(kind));
  for (const line of keyword.data) {
    if (keyword.parameters.has('generate')) {
      const [first, last, step = 1] = keyword.numbers(line);
      if (!(step >= 1 && last >= first && (last - first) / step < 1e8))
        throw keyword.error('this is not a range', 'Give first, last, step', line.line);
      for (let label = first; label <= last; label += step) members.push(label);
      continue;
    }
    for (const field of fieldsOf(line.text).filter(Boolean)) {
      const labels = /^\d+$/.test(field) ? [Number(field)] : findSet(sets, unquoted(field))?.labels;
      if (!labels) throw keyword.error(`there is no set "${field}"`, 'Define it first', line.line);
      for (const label of labels.slice()) members.push(label);
    }
  }
}
