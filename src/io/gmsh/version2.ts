import type { GmshElementType } from './element-types';
import type { GmshModel } from './model';

/** Counts are text even in a binary file. */
function readCount({ scanner }: GmshModel): number {
  const count = scanner.count(scanner.integer());
  scanner.line();
  return count;
}

function readNodes(model: GmshModel): void {
  for (let left = readCount(model); left > 0; left--)
    model.builder.addNode(model.int(), model.real(), model.real(), model.real());
}

function readElements(model: GmshModel): void {
  const { scanner } = model;
  // An element in several physical groups is written once for each, under a new number.
  const byFirstNode = new Map<number, { label: number; nodes: number[] }[]>();

  const readElement = (label: number, kind: GmshElementType, tagCount: number): void => {
    const tags: number[] = [];
    const nodes: number[] = [];
    for (let i = 0; i < tagCount; i++) tags.push(model.int());
    for (let i = 0; i < kind.nodes; i++) nodes.push(model.int());
    const [physical = 0, entity = 0] = tags;

    const near = byFirstNode.get(nodes[0]) ?? [];
    const original = near.find(
      (other) => other.nodes.length === kind.nodes && other.nodes.every((n, i) => n === nodes[i]),
    );
    if (!original) {
      if (near.length < 1000) near.push({ label, nodes });
      byFirstNode.set(nodes[0], near);
      model.addElement(kind, label, nodes, entity);
    }
    model.addToGroup(model.group(kind.dimension, physical), original?.label ?? label, nodes);
  };

  for (let left = readCount(model); left > 0;) {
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
