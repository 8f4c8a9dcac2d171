import type { LabelledSet, MeshBuilder } from '../mesh/builder';

/** Element sets that a file numbers, for each dimension by itself. */
export class NumberedGroups {
  private readonly groups = new Map<number, LabelledSet>();

  constructor(private readonly builder: MeshBuilder) {}

  get(dimension: number, number: number): LabelledSet {
    const key = 4 * number + dimension;
    let group = this.groups.get(key);
    if (!group) {
      this.groups.set(key, (group = { number, labels: [] }));
      this.builder.elementSets.push(group);
    }
    return group;
  }
}
