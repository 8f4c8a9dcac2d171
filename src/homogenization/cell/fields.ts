import type { Body } from '../../fe/body';
import { bodyFields } from '../../fe/fields';
import { indexPairs } from '../../math/voigt';
import type { MeshFields } from '../../mesh/fields';
import type { CellDomain } from './domain';

/** A cell's fields, with the displacement as the sum of the fluctuation and the affine part. */
export function cellFields(
  { mesh, box }: CellDomain,
  body: Body,
  unknowns: Float64Array,
  points: Parameters<typeof bodyFields>[2],
): MeshFields {
  const displacement = body.nodalValues(unknowns);
  addAffinePart(displacement, mesh.coordinates, box.low, unknowns.subarray(body.kernels.nodalSize));
  return bodyFields(body, displacement, points, 'phase');
}

/** displacement += strain · (x − origin) */
export function addAffinePart(
  displacement: Float64Array,
  x: Float64Array,
  origin: readonly number[],
  strain: Float64Array,
): void {
  indexPairs.forEach(([i, j], component) => {
    const half = strain[component] / 2;
    for (let at = 0; at < x.length; at += 3) {
      displacement[at + i] += half * (x[at + j] - origin[j]);
      displacement[at + j] += half * (x[at + i] - origin[i]);
    }
  });
}
