/** Elasticity with creep at the rate `rate sinh(σeq / stress)`, by backward Euler. */

import type { UserLaw } from '../../src'; // in your own project: from 'twoscale'

export default function sinhCreep({ K, G, rate, stress: scale }: Record<string, number>): UserLaw {
  return {
    state: [
      { name: 'creepStrain', size: 6, components: ['e11', 'e22', 'e33', 'g12', 'g13', 'g23'] },
    ],
    symmetric: true,
    isochoricFlow: true,

    integrate({ dt }, { strain, stress, state: [creep] }): boolean {
      const volume = strain[0] + strain[1] + strain[2];
      let square = 0;
      for (let i = 0; i < 6; i++) {
        stress[i] =
          i < 3 ? 2 * G * (strain[i] - creep[i] - volume / 3) : G * (strain[i] - creep[i]);
        square += (i < 3 ? 1.5 : 3) * stress[i] ** 2;
      }

      // Newton's method on q + 3G dt rate sinh(q / scale) = trial, from above.
      const trial = Math.sqrt(square);
      const relief = 3 * G * dt * rate;
      let q = relief > 0 ? Math.min(trial, scale * Math.asinh(trial / relief)) : trial;
      for (let change = q, count = 0; change > 1e-12 * trial; count++) {
        if (count === 50) return false;
        change =
          (q + relief * Math.sinh(q / scale) - trial) /
          (1 + (relief / scale) * Math.cosh(q / scale));
        q -= change;
      }

      const kept = trial > 0 ? q / trial : 1;
      for (let i = 0; i < 6; i++) {
        creep[i] += ((1 - kept) * stress[i]) / (i < 3 ? 2 * G : G);
        stress[i] = kept * stress[i] + (i < 3 ? K * volume : 0);
      }
      return true;
    },
  };
}
