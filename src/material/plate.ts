import { channels, type Term } from '../core/kernels';
import { strainRotation } from '../math/rotation';
import type { Kinematics } from './kinematics';
import type { Material } from './material';

/** For each plate strain, the strain of a solid that it gives: uniformly, or times the height. */
export const solidComponent: readonly number[] = [0, 1, 3, 0, 1, 3, 5, 4];
export const curvatures: readonly number[] = [3, 4, 5];

const [value, along1, along2] = [channels.value, channels.gradient, channels.gradient + 1];
const [u1, u2, u3, r1, r2] = [0, 1, 2, 3, 4];

/** [row, unknown, channel, coefficient], for a plate in the plane of axes 1 and 2. */
const terms: readonly Term[] = [
  [0, u1, along1, 1],
  [1, u2, along2, 1],
  [2, u1, along2, 1],
  [2, u2, along1, 1],
  [3, r2, along1, 1],
  [4, r1, along2, -1],
  [5, r2, along2, 1],
  [5, r1, along1, -1],
  [6, u3, along2, 1],
  [6, r1, value, -1],
  [7, u3, along1, 1],
  [7, r2, value, 1],
].map(([row, unknown, channel, coefficient]) => ({ row, unknown, channel, coefficient }));

/** A Reissner-Mindlin plate. At the height z, the strain is e + z k; g12 and k12 count twice. */
export const plateKinematics: Kinematics = {
  name: 'plate',
  size: 8,
  strainNames: ['e11', 'e22', 'g12', 'k11', 'k22', 'k12', 'g23', 'g13'],
  stressNames: ['N11', 'N22', 'N12', 'M11', 'M22', 'M12', 'V2', 'V1'],
  fields: [
    { name: 'displacement', components: ['x', 'y', 'z'] },
    { name: 'rotation', components: ['rx', 'ry', 'rz'] },
  ],
  terms: () => [...terms],
  /** The frame must share axis 3 with the plate. */
  rotation(frame: Float64Array, out: Float64Array): void {
    const T = strainRotation(frame);
    for (let i = 0; i < 8; i++)
      for (let j = 0; j < 8; j++)
        out[8 * i + j] =
          curvatures.includes(i) === curvatures.includes(j)
            ? T[6 * solidComponent[i] + solidComponent[j]]
            : 0;
  },
};

/** M = stiffness · E − ΔT · thermal */
export interface PlateModuli {
  readonly stiffness: Float64Array;
  readonly thermal: Float64Array;
}

export interface Plate {
  readonly moduli: PlateModuli;
  readonly thickness: number;
}

/** A material for shells. Its `properties` have the 8×8 stiffness, and eight free strains. */
export type PlateMaterial = Material & Plate;

export function isPlate(material: Material): material is PlateMaterial {
  return material.kinematics === plateKinematics;
}
