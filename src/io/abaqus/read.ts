/** An Abaqus input deck, flat or with parts and instances. */

import { InputError } from '../../base/errors';
import { requireWithin } from '../../base/limits';
import { listOf } from '../../base/wording';
import { type LabelledSet, MeshBuilder } from '../../mesh/builder';
import { withMergedNodes } from '../../mesh/merge';
import type { Mesh, MeshSet } from '../../mesh/mesh';
import { type Keyword, readKeywords } from './keywords';
import { isMaterialOption } from './materials';
import { type Assembly, Scope, type SetKind } from './scope';
import { sectionsOf, surfacesOf } from './sections';

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** They make or move nodes and elements, so ignoring them would change the mesh. */
const refused = words('ngen nfill ncopy nmap elgen elcopy import');

/** They are read, or cannot change an answer. */
const quiet = words(
  'heading preprint part endpart assembly endassembly instance endinstance node element nset elset surface system ' +
    'solidsection orientation distribution distributiontable material physicalconstants sectioncontrols controls ' +
    'step endstep static restart output nodeoutput elementoutput energyoutput contactoutput nodeprint elprint nodefile elfile monitor print',
);

/** A deck in one file. */
export function readAbaqus(bytes: Uint8Array, file: string): Mesh {
  const keywords: Keyword[] = [];
  for (const keyword of readKeywords(bytes, file, keywords))
    throw keyword.error('no further file can be read here', 'Paste it in');
  return meshOfDeck(keywords, file);
}

/** A deck with the files that it includes, whose paths start from its own folder. */
export async function loadAbaqus(
  bytes: Uint8Array,
  file: string,
  read: (path: string) => Promise<Uint8Array>,
): Promise<Mesh> {
  const keywords: Keyword[] = [];
  const folderOf = (path: string): string => path.replace(/[^/\\]*$/, '');
  let [includes, size] = [0, bytes.length];
  const add = async (contents: Uint8Array, path: string, within: string[]): Promise<void> => {
    for (const keyword of readKeywords(contents, path, keywords)) {
      const input = keyword.required('input').replaceAll('\\', '/');
      requireWithin('includeDepth', within.length, keyword);
      requireWithin('includes', ++includes, keyword);
      // Abaqus starts from the main deck; other programs, from the file that includes.
      const [first, second] = [file, path].map(
        (from) => (/^(\/|\w:)/.test(input) ? '' : folderOf(from)) + input,
      );
      const open = async (name: string): Promise<[Uint8Array, string]> => [await read(name), name];
      const found = await open(first)
        .catch(() => open(second))
        .catch((error: unknown) => {
          throw error instanceof InputError
            ? keyword.error(error.problem, 'Put the file beside the deck')
            : error;
        });
      if (within.includes(found[1]))
        throw keyword.error('the files include each other without end', 'Remove this line');
      requireWithin('unpackedBytes', (size += found[0].length), keyword);
      await add(...found, [...within, found[1]]);
    }
  };
  await add(bytes, file, [file]);
  return meshOfDeck(keywords, file);
}

function meshOfDeck(keywords: readonly Keyword[], file: string): Mesh {
  if (!keywords.some((keyword) => keyword.name === 'node'))
    throw new InputError('there is no *Node keyword, so this is not an Abaqus mesh', { file });
  for (const keyword of keywords) {
    const { name } = keyword;
    if (
      refused.has(name) ||
      (name === 'system' && keyword.rows().length > 0) ||
      (name === 'node' && /^[^r]/.test(keyword.option('system')))
    )
      throw keyword.error(
        `${keyword.title} makes or moves nodes in a way that is not supported`,
        'Export a flat mesh (in CAE: "Do not use parts and assemblies in input files")',
      );
  }
  const builder = new MeshBuilder(file);
  const assembly: Assembly = {
    builder,
    instances: new Map(),
    elementTypes: new Set(),
    highestLabel: 0,
    setMembers: 0,
  };
  const scopes = scopesOf(keywords, assembly);
  builder.nodeSets.push(...namedSets(scopes, 'nset'));
  builder.elementSets.push(...namedSets(scopes, 'elset'));

  const bare = builder.build();
  const sections = sectionsOf(bare, scopes, keywords);
  const surfaces = surfacesOf(bare, scopes);
  const groups = (sections.materials ?? []).map(({ name, elements }): MeshSet => ({
    name,
    members: elements,
  }));
  const ownLabel = (label: number): number =>
    label - (scopes.findLast(({ offset }) => offset < label)?.offset ?? 0);
  const types = [...assembly.elementTypes];
  const mesh: Mesh = {
    ...bare,
    ...sections,
    elementSets: withFurther(bare.elementSets, groups),
    nodeSets: withFurther(bare.nodeSets, surfaces.nodeSets),
    facetSets: withFurther(surfaces.facetSets, bare.facetSets ?? []),
    nodeLabels: scopes.length > 2 ? Array.from(bare.nodeLabels ?? [], ownLabel) : bare.nodeLabels,
    elementLabels:
      scopes.length > 2 ? Array.from(bare.elementLabels ?? [], ownLabel) : bare.elementLabels,
    plane: (['strain', 'stress'] as const).find((_, i) =>
      types.every((type) => [/^CPE\d|^T/, /^CPS|^T/][i].test(type)),
    ),
    notes: notesOn(keywords, file),
  };
  return keywords.some(({ name }) => name === 'tie') ? withMergedNodes(mesh) : mesh;
}

/** The instances, and last the deck's own scope. Without an assembly, each part stands where it is. */
function scopesOf(keywords: readonly Keyword[], assembly: Assembly): Scope[] {
  const groups: Record<string, Keyword[][]> = { part: [], instance: [] };
  const own: Keyword[] = [];
  const open: Keyword[] = [];
  let current = own;
  for (const keyword of keywords) {
    const { name } = keyword;
    if (name === 'part' || name === 'instance') groups[name].push((current = []));
    current.push(keyword);
    if (['part', 'instance', 'assembly'].includes(name)) open.push(keyword);
    if (name !== `end${open.at(-1)?.name}`) continue;
    open.pop();
    current = own;
  }
  // A *Part without an end is how some programs start a flat deck.
  const unended = open.find(
    ({ name }) => name !== 'part' || keywords.some((other) => other.name === 'preprint'),
  );
  if (unended)
    throw unended.error(`${unended.title} never ends, so the file was cut off`, 'Copy it again');

  let size = 0;
  const placed = (groups.instance.length > 0 ? groups.instance : groups.part).map(
    ([head, ...body]) => {
      const wanted = head.name === 'instance' ? head.required('part').toLowerCase() : undefined;
      const part = wanted
        ? groups.part.find(([first]) => first.parameters.get('name')?.toLowerCase() === wanted)
        : [];
      if (!part) throw head.error(`there is no part "${head.required('part')}"`, 'Define it first');
      for (const { data } of part) for (const { start, end } of data) size += end - start;
      requireWithin('unpackedBytes', size, head);
      return { head, own: [...part, ...body], instance: wanted ? head : undefined };
    },
  );
  for (const { head, own, instance } of placed) {
    const name = head.parameters.get('name') ?? '';
    if (assembly.instances.has(name.toLowerCase()))
      throw head.error(`"${name}" is defined twice`, 'Rename one');
    assembly.instances.set(name.toLowerCase(), new Scope(assembly, name, own, instance));
  }
  return [...assembly.instances.values(), new Scope(assembly, '', own)];
}

/** A part's set is known as Instance.Set, and for all its instances together as Set. */
function namedSets(scopes: readonly Scope[], kind: SetKind): LabelledSet[] {
  const instances = scopes.slice(0, -1);
  const plain = new Map<string, LabelledSet>();
  for (const [key, set] of instances.flatMap(({ sets }) => [...sets[kind]])) {
    const known = plain.get(key);
    const elements = known?.elements?.concat(set.elements ?? []) ?? set.elements;
    plain.set(key, {
      name: set.name,
      labels: known ? known.labels.concat(set.labels) : set.labels,
      elements,
    });
  }
  const qualified = instances.flatMap((scope) => [
    ...(kind === 'elset' ? [{ name: scope.name, labels: scope.elements }] : []),
    ...[...scope.sets[kind].values()].map((set) => ({ ...set, name: `${scope.name}.${set.name}` })),
  ]);
  return withFurther(
    withFurther([...scopes[scopes.length - 1].sets[kind].values()], [...plain.values()]),
    qualified,
  );
}

/** Adds those whose name is still free. */
function withFurther<Set extends Pick<MeshSet, 'name'>>(
  sets: readonly Set[],
  further: readonly Set[],
): Set[] {
  const taken = new Set(sets.map(({ name }) => name?.toLowerCase()));
  return [...sets, ...further.filter(({ name }) => name && !taken.has(name.toLowerCase()))];
}

function notesOn(keywords: readonly Keyword[], file: string): string[] {
  const ignored = new Map<string, string>();
  for (const keyword of keywords) {
    const { name, title } = keyword;
    if (name === 'step' && keyword.parameters.has('nlgeom') && keyword.option('nlgeom') !== 'no')
      ignored.set(name, `${title} with nlgeom`);
    else if (!quiet.has(name) && name !== 'tie' && !isMaterialOption(keyword))
      ignored.set(name, title);
  }
  return [
    ...(ignored.size > 0
      ? [
          `Of ${file}, these keywords are ignored: ${listOf([...ignored.values()])}. Boundary conditions and loads come from the job.`,
        ]
      : []),
    ...(keywords.some(({ name }) => name === 'tie')
      ? [
          `For the *Tie of ${file}, all nodes that coincide are merged. Surfaces whose meshes differ stay apart.`,
        ]
      : []),
  ];
}
