/** A guess at the shape of a cell's inclusions, for a mean-field estimate. */

import { cross } from '../../math/rotation';
import { minus, norm, vectorAt } from '../../math/vector';
import { facetsWhere, neighboursOf, sideSlots } from '../../mesh/topology';
import type { Scene } from '../../report/model';
import { meshOfScene } from '../../report/viewer/surface';

export interface InclusionShape {
  /** Length over diameter. */
  readonly aspect: number;
  readonly axis: number;
}

export const endless = 1000;

/**
 * From the interfaces' tensor Σ A n ⊗ n, which a periodic cut does not change. For a cylinder along
 * x its entry yy over xx is the aspect, and for a sphere 1. Only the cell's axes are tried.
 */
export function inclusionShapeOf(scene: Scene): InclusionShape {
  const [mesh, of] = [meshOfScene(scene), scene.groups?.of ?? []];
  const behind = neighboursOf(mesh);
  const areas = [0, 0, 0];
  const isInterface = (side: number): boolean =>
    behind[side] >= 0 && of[behind[side]] < of[Math.floor(side / sideSlots)];
  for (const { nodes, corners } of facetsWhere(mesh, isInterface)) {
    const [a, b, c, d] = [0, 1, 2 % corners, corners - 1].map((i) =>
      vectorAt(mesh.coordinates, nodes[i]),
    );
    // An edge of a 2D cell stands for a face along z.
    const normal = corners === 2 ? cross(minus(b, a), [0, 0, 1]) : cross(minus(c, a), minus(d, b));
    normal.forEach((n, i) => (areas[i] += (n * n) / (norm(normal) || 1)));
  }
  // Between layers only one entry is left, and rounding must not choose among the others.
  const floor = Math.max(...areas) / endless;
  const [least, middle, most] = [0, 1, 2].sort((i, j) => areas[i] - areas[j]);
  const [a, b, c] = [least, middle, most].map((i) => Math.max(areas[i], floor));
  const [aspect, axis] = b / a > c / b ? [b / a, least] : [b / c, most];
  if (aspect > endless / 5) return { aspect: endless, axis };
  const isRound = !(Math.max(aspect, 1 / aspect) > 1.3);
  return isRound ? { aspect: 1, axis: 0 } : { aspect: Number(aspect.toPrecision(2)), axis };
}
