import type { Body } from '../../fe/body';
import { bodyFields } from '../../fe/fields';
import { strainTensor } from '../../math/tensor';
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

/** displacement += gradient · (x − origin), for a strain of six components or a gradient of nine. */
export function addAffinePart(
  displacement: Float64Array,
  x: Float64Array,
  origin: readonly number[],
  strain: Float64Array,
): void {
  const H = strain.length === 9 ? strain : strainTensor(strain, new Float64Array(9));
  const width = (3 * displacement.length) / x.length;
  for (let node = 0; 3 * node < x.length; node++)
    for (let at = 0; at < 9; at++)
      displacement[width * node + Math.floor(at / 3)] +=
        H[at] * (x[3 * node + (at % 3)] - origin[at % 3]);
}
