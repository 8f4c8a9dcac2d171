/** Gathers the fields that a run writes into scenes, within a budget. */

import type { Field, MeshFields } from '../mesh/fields';
import { elementCount, type Mesh } from '../mesh/mesh';
import { pickRows, type Subset, subsetOf } from '../mesh/subset';
import { surfaceOf } from '../mesh/topology';
import type { Frame, Groups, Scene, SceneField } from './model';

export interface Budget {
  /** For the values of all fields. */
  readonly bytes: number;
  /** Of a larger solid only the surface is kept. */
  readonly elements: number;
}

export const reportBudget: Budget = { bytes: 12e6, elements: 120_000 };
export const screenBudget: Budget = { bytes: 200e6, elements: 600_000 };

const mostScenes = 16;

/** The fields that number the groups of elements. */
export type GroupKind = 'phase' | 'section';
const isGroupField = ({ name }: Field): boolean => name === 'phase' || name === 'section';

/** The names of a mesh's groups, as far as they are known. */
export type GroupNamer = (kind: GroupKind, source: string, count: number) => Partial<Groups>;

/** Undefined if even the surface is too large. */
export function shownPart(mesh: Mesh, budget: Budget): Subset | 'whole' | undefined {
  const count = elementCount(mesh);
  if (count <= budget.elements) return 'whole';
  if (mesh.dimension === 2) return count <= 2.5 * budget.elements ? 'whole' : undefined;
  const flags = new Uint8Array(count);
  for (const { element } of surfaceOf(mesh)) flags[element] = 1;
  const skin = subsetOf(mesh, flags);
  return skin.elements.length <= 2.5 * budget.elements ? skin : undefined;
}

export function bodyOf({
  dimension,
  coordinates,
  blocks,
  elementLabels,
}: Mesh): Pick<Scene, 'body' | 'labels'> {
  const labels = elementLabels && new Int32Array(elementLabels);
  return { body: { dimension, coordinates, blocks }, labels };
}

function bytesOf({ fields }: Frame): number {
  return fields.reduce((sum, { values }) => sum + values.byteLength, 0);
}

class Series {
  /** Every `stride`th frame, and the last. */
  frames: (Frame & { index: number })[] = [];
  private stride: number = 1;
  private count: number = 0;
  private groups: { kind: GroupKind; of: Uint16Array } | undefined;
  private scalarsOnly: boolean = false;

  constructor(
    private readonly title: string,
    private readonly mesh: Mesh,
    private readonly skin: Subset | undefined,
  ) {}

  get bytes(): number {
    return this.frames.reduce((sum, frame) => sum + bytesOf(frame), 0);
  }

  add(
    label: string,
    { nodal, elemental }: MeshFields,
    time: number | undefined,
    room: number,
  ): void {
    const group = elemental.find(isGroupField);
    this.groups ??= group && {
      kind: group.name as GroupKind,
      of: new Uint16Array(this.shown(group, false).values),
    };
    let fields = [
      ...elemental.filter((field) => field !== group).map((field) => this.shown(field, false)),
      ...nodal.map((field) => this.shown(field, true)),
    ];
    this.scalarsOnly ||= bytesOf({ label, fields }) > room;
    if (this.scalarsOnly)
      fields = fields.filter(
        ({ name, components }) => !components.length || name === 'displacement',
      );
    this.frames.push({ label, time, fields, index: this.count++ });
    this.thin(1);
  }

  thin(factor: number): void {
    this.stride *= factor;
    this.frames = this.frames.filter(
      ({ index }) => index % this.stride === 0 || index === this.count - 1,
    );
  }

  scene(namer: GroupNamer): Scene {
    const { title, frames, skin, count } = this;
    const notes = [
      frames.length < count && `${frames.length} of ${count} frames`,
      this.scalarsOnly && 'the scalar fields',
      skin && 'the surface',
    ].filter(Boolean);
    return {
      title: count === 1 && frames[0].time === undefined ? frames[0].label : title,
      ...bodyOf(skin?.mesh ?? this.mesh),
      groups: this.namedGroups(namer),
      frames,
      hollow: !!skin,
      note: notes.length ? `Shown here: ${notes.join(', ')}. The VTK files hold all.` : undefined,
    };
  }

  private namedGroups(namer: GroupNamer): Groups | undefined {
    if (!this.groups) return undefined;
    const { kind, of } = this.groups;
    let count = 0;
    for (let e = 0; e < of.length; e++) if (of[e] >= count) count = of[e] + 1;
    const { names, voids } = namer(kind, this.mesh.source, count);
    // A section is split by its elements' orientations, into pieces that mean nothing to a reader.
    if (!names && kind === 'section') return undefined;
    return {
      of,
      voids,
      names: Array.from({ length: count }, (_, i) => names?.[i] ?? `${kind} ${i}`),
    };
  }

  private shown({ name, components, values }: Field, nodal: boolean): SceneField {
    const rows = nodal ? this.skin?.nodes : this.skin?.elements;
    const own = rows ? pickRows(values, components.length || 1, rows) : values;
    return { name, components, nodal, values: new Float32Array(own) };
  }
}

export class FieldCollector {
  /** Undefined for one that is left out. */
  private readonly series = new Map<string, Series | undefined>();

  constructor(private readonly budget: Budget) {}

  /** Files in one folder, on meshes of one size, are frames of one scene. */
  add(file: string, fields: MeshFields, time?: number): void {
    const { mesh } = fields;
    const path = file.replace(/\.vtu$/, '').split('/');
    const title = path.at(-2) ?? path[0];
    const key = [title, mesh.source, mesh.coordinates.length, elementCount(mesh)].join('\n');
    if (!this.series.has(key)) this.series.set(key, this.start(title, mesh));
    this.series.get(key)?.add(path[path.length - 1], fields, time, this.budget.bytes / 4);

    while (this.isFull()) {
      const [largest] = this.kept()
        .filter(({ frames }) => frames.length > 2)
        .sort((a, b) => b.bytes - a.bytes);
      if (!largest) break;
      largest.thin(2);
    }
  }

  scenes(namer: GroupNamer): Scene[] {
    return this.kept().map((series) => series.scene(namer));
  }

  omissions(): string[] {
    const left = this.series.size - this.kept().length;
    const total = this.series.size;
    return left
      ? [`Of ${total} bodies with fields, ${left} are only in the VTK files, for their size.`]
      : [];
  }

  private start(title: string, mesh: Mesh): Series | undefined {
    if (this.kept().length >= mostScenes || this.isFull()) return undefined;
    const part = shownPart(mesh, this.budget);
    return part && new Series(title, mesh, part === 'whole' ? undefined : part);
  }

  private kept(): Series[] {
    return [...this.series.values()].filter((series) => series !== undefined);
  }

  private isFull(): boolean {
    return this.kept().reduce((sum, { bytes }) => sum + bytes, 0) > this.budget.bytes;
  }
}
