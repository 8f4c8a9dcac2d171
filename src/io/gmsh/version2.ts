import { requireWithin } from '../../base/limits';
import { NumberList } from '../../mesh/number-list';
import type { GmshElementType } from './element-types';
import type { GmshModel } from './model';

/** Counts are text even in a binary file. */
function readCount({ scanner }: GmshModel, of: 'nodes' | 'elements'): number {
  const count = scanner.count(scanner.integer());
  requireWithin(of, count, scanner);
  scanner.line();
  return count;
}

function readNodes(model: GmshModel): void {
  for (let left = readCount(model, 'nodes'); left > 0; left--)
    model.builder.addNode(model.int(), model.real(), model.real(), model.real());
}

/** An element in several physical groups is written once for each, under a new number. */
class KnownElements {
  /** For each element: where the previous one with its key starts, its label, its size and its nodes. */
  private readonly records: NumberList = new NumberList();
  private readonly latest = new Map<number, number>();

  /** The label of an earlier element with the same nodes. */
  findOrAdd(label: number, nodes: readonly number[], size: number): number | undefined {
    let records = this.records.items;
    const key = nodes[0] + nodes[size - 1];
    const previous = this.latest.get(key) ?? -1;
    for (let at = previous, left = 1000; at >= 0 && left > 0; at = records[at], left--) {
      let same = records[at + 2] === size;
      for (let i = 0; same && i < size; i++) same = records[at + 3 + i] === nodes[i];
      if (same) return records[at + 1];
    }
    const start = this.records.extend(3 + size);
    records = this.records.items;
    this.latest.set(key, start);
    records[start] = previous;
    records[start + 1] = label;
    records[start + 2] = size;
    for (let i = 0; i < size; i++) records[start + 3 + i] = nodes[i];
    return undefined;
  }
}

function readElements(model: GmshModel): void {
  const { scanner } = model;
  const known = new KnownElements();
  const nodes: number[] = [];

  const readElement = (label: number, kind: GmshElementType, tagCount: number): void => {
    let [physical, tag] = [0, 0];
    for (let i = 0; i < tagCount; i++) {
      const value = model.int();
      if (i === 0) physical = value;
      if (i === 1) tag = value;
    }
    for (let i = 0; i < kind.nodes; i++) nodes[i] = model.int();
    const original = known.findOrAdd(label, nodes, kind.nodes);
    if (original === undefined) model.builder.addElement(kind, label, nodes, tag);
    model.groups.get(kind.dimension, physical).labels.push(original ?? label);
  };

  for (let left = readCount(model, 'elements'); left > 0;) {
    if (model.binary) {
      const kind = model.elementType(model.int());
      const count = scanner.count(model.int());
      const tagCount = scanner.count(model.int());
      for (let i = 0; i < count; i++) readElement(model.int(), kind, tagCount);
      left -= count;
    } else {
      readElement(model.int(), model.elementType(model.int()), scanner.count(model.int()));
      left--;
    }
  }
}

export function version2Sections(model: GmshModel): Map<string, () => void> {
  return new Map([
    ['Nodes', (): void => readNodes(model)],
    ['Elements', (): void => readElements(model)],
  ]);
}
