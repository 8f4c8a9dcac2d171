import { requireWithin } from '../../base/limits';
import type { LabelledSet } from '../../mesh/builder';
import type { GmshModel } from './model';

/** The physical groups of each entity, under "dimension tag". */
type EntityGroups = Map<string, LabelledSet[]>;

function readCount(model: GmshModel, of: 'nodes' | 'elements' = 'elements'): number {
  const count = model.scanner.count(model.size());
  requireWithin(of, count, model.scanner);
  return count;
}

function readTags(model: GmshModel): number[] {
  return Array.from({ length: readCount(model) }, () => model.int());
}

function readEntities(model: GmshModel, groups: EntityGroups, partitioned: boolean): void {
  if (partitioned) {
    model.size(); // partitions
    for (let ghosts = readCount(model); ghosts > 0; ghosts--)
      for (let i = 0; i < 2; i++) model.int();
  }
  const counts = Array.from({ length: 4 }, () => readCount(model));
  counts.forEach((count, dimension) => {
    for (let entity = 0; entity < count; entity++) {
      const tag = model.int();
      let parentDimension = dimension;
      if (partitioned) {
        parentDimension = model.int();
        model.int(); // parent
        readTags(model); // partitions
      }
      for (let i = 0; i < (dimension === 0 ? 3 : 6); i++) model.real(); // position or box
      // An interface between partitions repeats the groups of the volume that it cuts.
      const physicals = readTags(model).filter(() => parentDimension === dimension);
      groups.set(
        `${dimension} ${tag}`,
        physicals.map((physical) => model.groups.get(dimension, Math.abs(physical))),
      );
      if (dimension > 0) readTags(model); // boundary
    }
  });
}

function readBlockCount(model: GmshModel): number {
  const blocks = readCount(model);
  for (let i = 0; i < 3; i++) model.size(); // items, lowest and highest label
  return blocks;
}

function readNodes(model: GmshModel): void {
  for (let blocks = readBlockCount(model); blocks > 0; blocks--) {
    const [dimension, , parametric] = [model.int(), model.int(), model.int()];
    const labels = Array.from({ length: readCount(model, 'nodes') }, () => model.size());
    for (const label of labels) {
      model.builder.addNode(label, model.real(), model.real(), model.real());
      for (let i = 0; parametric && i < dimension; i++) model.real();
    }
  }
}

function readElements(model: GmshModel, groups: EntityGroups): void {
  const anyGroup = [...groups.values()].some((physicals) => physicals.length > 0);
  let members = 0;
  for (let blocks = readBlockCount(model); blocks > 0; blocks--) {
    const [dimension, entity] = [model.int(), model.int()];
    const kind = model.elementType(model.int());
    // Without physical groups, the entities' numbers are all that tells the phases apart.
    const own = anyGroup
      ? (groups.get(`${dimension} ${entity}`) ?? [])
      : [model.groups.get(dimension, entity)];
    const nodes = new Array<number>(kind.nodes).fill(0);
    const count = readCount(model);
    requireWithin('setMembers', (members += count * own.length), model.scanner);
    for (let left = count; left > 0; left--) {
      const label = model.size();
      for (let i = 0; i < kind.nodes; i++) nodes[i] = model.size();
      model.builder.addElement(kind, label, nodes, entity);
      for (const group of own) group.labels.push(label);
    }
  }
}

export function version4Sections(model: GmshModel): Map<string, () => void> {
  const groups: EntityGroups = new Map();
  return new Map([
    ['Entities', (): void => readEntities(model, groups, false)],
    ['PartitionedEntities', (): void => readEntities(model, groups, true)],
    ['Nodes', (): void => readNodes(model)],
    ['Elements', (): void => readElements(model, groups)],
  ]);
}
