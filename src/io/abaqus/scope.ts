/** An instance of a part, or the rest of the deck: each has labels and names of its own. */

import { requireWithin } from '../../base/limits';
import { identity } from '../../math/dense';
import { cross } from '../../math/rotation';
import { inner, minus, norm, origin, plus, times, unit, type Vector } from '../../math/vector';
import type { LabelledSet, MeshBuilder } from '../../mesh/builder';
import { ownPatch } from '../../mesh/orientation';
import { elementKindOf, isShell } from './elements';
import { type Keyword, unquoted } from './keywords';

export type SetKind = 'nset' | 'elset';

/** Turns a vector about a unit axis (Rodrigues' formula). */
export function turned(x: Vector, axis: Vector, degrees: number): Vector {
  const angle = (degrees * Math.PI) / 180;
  const along = times(axis, inner(axis, x));
  return plus(plus(along, minus(x, along), Math.cos(angle)), cross(axis, x), Math.sin(angle));
}

/** What all scopes of a deck share. */
export interface Assembly {
  readonly builder: MeshBuilder;
  readonly instances: Map<string, Scope>;
  readonly elementTypes: Set<string>;
  /** Of nodes and elements, with the scopes' offsets. */
  highestLabel: number;
  /** That ranges, and sets within sets, have added. */
  setMembers: number;
}

export class Scope {
  readonly sets: Record<SetKind, Map<string, LabelledSet>> = { nset: new Map(), elset: new Map() };
  readonly elements: number[] = [];
  /** Added to its labels, to keep them apart from those of earlier scopes. */
  readonly offset: number;
  private readonly rotation: Float64Array = identity(3);
  private translation: Vector = origin;

  constructor(
    private readonly assembly: Assembly,
    readonly name: string,
    readonly keywords: readonly Keyword[],
    instance?: Keyword,
  ) {
    this.offset = assembly.highestLabel;
    if (instance) this.placeAs(instance);
    for (const keyword of keywords)
      if (keyword.name === 'node') this.readNodes(keyword);
      else if (keyword.name === 'element') this.readElements(keyword);
      else if (keyword.name === 'nset' || keyword.name === 'elset')
        this.readSet(keyword, keyword.name);
  }

  direction([x, y, z]: Vector): Vector {
    const R = this.rotation;
    return [
      R[0] * x + R[1] * y + R[2] * z,
      R[3] * x + R[4] * y + R[5] * z,
      R[6] * x + R[7] * y + R[8] * z,
    ];
  }

  position(x: Vector): Vector {
    return plus(this.direction(x), this.translation);
  }

  /** What a field stands for: a label or a set's name, perhaps after an instance's name and a dot. */
  labelsOf(field: string, kind: SetKind, keyword: Keyword): readonly number[] {
    const name = unquoted(field).toLowerCase();
    if (/^\d+$/.test(name)) return [Number(name) + this.offset];
    const own = this.sets[kind].get(name);
    if (own) return own.labels;
    const dot = name.lastIndexOf('.');
    const instance = this.assembly.instances.get(name.slice(0, Math.max(0, dot)));
    if (instance) return instance.labelsOf(name.slice(dot + 1), kind, keyword);
    throw keyword.error(`there is no set "${field}"`, 'Define it first');
  }

  /** An instance is moved first, and then turned about the line through two points. */
  private placeAs(instance: Keyword): void {
    const rows = instance.rows();
    const [x = 0, y = 0, z = 0] = rows.find((row) => row.length <= 3) ?? [];
    const turn = rows.find((row) => row.length > 3);
    this.translation = [x, y, z];
    if (!turn?.[6]) return;
    const from = turn.slice(0, 3);
    const line = minus(turn.slice(3, 6), from);
    if (!(norm(line) > 0))
      throw instance.error('the axis of the turn has no length', 'Give two different points');
    // Rounding makes right angles exact.
    const columns = [0, 3, 6].map((at) =>
      turned([...identity(3).subarray(at, at + 3)], unit(line), turn[6]),
    );
    this.rotation.set(
      this.rotation.map((_, at) => Math.round(columns[at % 3][Math.floor(at / 3)] * 1e15) / 1e15),
    );
    this.translation = plus(from, this.direction(minus(this.translation, from)));
  }

  /** The set to which a keyword adds. Without a name it goes nowhere. */
  private open(kind: SetKind, name: string | undefined): LabelledSet {
    const set = this.sets[kind].get(name?.toLowerCase() ?? '') ?? { name, labels: [] };
    if (name) this.sets[kind].set(name.toLowerCase(), set);
    return set;
  }

  private labelled(own: number): number {
    const label = own + this.offset;
    if (label > this.assembly.highestLabel) this.assembly.highestLabel = label;
    return label;
  }

  private readNodes(keyword: Keyword): void {
    const { labels } = this.open('nset', keyword.parameters.get('nset'));
    keyword.eachNumbers((numbers, count) => {
      if (count < 3)
        throw keyword.error('the node lacks coordinates', 'If the file was cut off, copy it again');
      const label = this.labelled(numbers[0]);
      const x = this.position([numbers[1], numbers[2], count > 3 ? numbers[3] : 0]);
      this.assembly.builder.addNode(label, x[0], x[1], x[2]);
      labels.push(label);
    });
  }

  private readElements(keyword: Keyword): void {
    const { builder, elementTypes } = this.assembly;
    const type = keyword.required('type').toUpperCase();
    const kind = elementKindOf(keyword, type);
    elementTypes.add(type);
    builder.oriented ||= isShell(type);
    const { labels } = this.open('elset', keyword.parameters.get('elset'));
    const nodes = new Array<number>(kind.nodes).fill(0);
    // Plane instances may be mirrored by a half turn, each by itself.
    const patch = this.rotation[8] < 0 && kind.dimension === 2 ? ownPatch : 0;
    let [label, filled] = [0, -1];
    const incomplete = (): Error =>
      keyword.error(
        `element ${label - this.offset} does not have the ${kind.nodes} nodes of a ${type}`,
        'If the file was cut off, copy it again',
      );
    keyword.eachNumbers((numbers, count) => {
      for (let i = 0; i < count; i++, filled++)
        if (filled < 0) label = this.labelled(numbers[i]);
        else nodes[filled] = numbers[i] + this.offset;
      if (filled > kind.nodes) throw incomplete();
      if (filled < kind.nodes) return;
      builder.addElement(kind, label, nodes, patch);
      labels.push(label);
      this.elements.push(label);
      filled = -1;
    });
    if (filled >= 0) throw incomplete();
  }

  private readSet(keyword: Keyword, kind: SetKind): void {
    const set = this.open(kind, keyword.required(kind));
    const instance = keyword.parameters.get('instance');
    const scope =
      instance === undefined ? this : this.assembly.instances.get(instance.toLowerCase());
    if (!scope) throw keyword.error(`there is no instance "${instance}"`, 'Define it first');
    const grow = (count: number): void =>
      requireWithin('setMembers', (this.assembly.setMembers += count), keyword);
    if (kind === 'nset' && keyword.parameters.has('elset')) {
      const elements = scope.labelsOf(keyword.required('elset'), 'elset', keyword);
      grow(elements.length);
      set.elements = [...(set.elements ?? []), ...elements];
    }
    if (keyword.parameters.has('generate'))
      keyword.eachNumbers(([first, last, given], count) => {
        const step = (count > 2 && given) || 1;
        if (!(count > 1 && step >= 1 && last >= first && Number.isSafeInteger(last)))
          throw keyword.error('this is not a range', 'Give first, last, step');
        grow((last - first) / step + 1);
        for (let label = first; label <= last; label += step) set.labels.push(label + scope.offset);
      });
    else
      keyword.eachLine((fields) => {
        const names = fields.filter(Boolean);
        const members = names.map((field) => scope.labelsOf(field, kind, keyword));
        grow(members.reduce((count, labels) => count + labels.length, 0));
        for (const [i, field] of names.entries()) {
          const labels = members[i];
          if (labels !== set.labels) for (const label of labels) set.labels.push(label);
          const elements = scope.sets[kind].get(unquoted(field).toLowerCase())?.elements;
          if (elements) set.elements = [...new Set([...(set.elements ?? []), ...elements])];
        }
      });
  }
}
