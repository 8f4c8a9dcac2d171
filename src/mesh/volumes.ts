import { enclosedVolume } from './facet-geometry';
import { elementCount, type Mesh } from './mesh';
import { facetsWhere, neighboursOf, sideSlots } from './topology';

/** Measures groups of elements by their surfaces, with no need of the core. */
export function volumeMeter(mesh: Mesh): (elements: Int32Array) => number {
  const neighbours = neighboursOf(mesh);
  return (elements) => {
    const inside = new Uint8Array(elementCount(mesh));
    for (const element of elements) inside[element] = 1;
    const isWall = (side: number): boolean =>
      inside[Math.floor(side / sideSlots)] === 1 &&
      (neighbours[side] < 0 || !inside[neighbours[side]]);
    return enclosedVolume(mesh, facetsWhere(mesh, isWall));
  };
}
