import { volumeChange } from '../../math/tensor';
import { rounded } from '../../base/wording';
import { inverse } from '../../math/dense';
import type { Material } from '../material';
import { incompressibleRatio } from './hyperelastic';

/** Watches the points of a material. Where supports change the volume of an incompressible one, it warns once. */
export function volumeWatch(
  material: Material,
  warn: (message: string) => void,
): (strain: Float64Array) => void {
  const S = inverse(material.properties().stiffness, 6);
  const compressibility = S[0] + S[7] + S[14] + 2 * (S[1] + S[2] + S[8]);
  let isWatched = compressibility * incompressibleRatio < 10 * S[21];
  return (strain) => {
    for (let at = 0; isWatched && at < strain.length; at += 9) {
      const change = volumeChange(strain.subarray(at, at + 9));
      if (Math.abs(change) < 1e-3) continue;
      isWatched = false;
      warn(
        `The volume of an incompressible material was made to change by ${rounded(100 * change, 2)} %, so its pressure is meaningless. Leave one normal direction free.`,
      );
    }
  };
}
