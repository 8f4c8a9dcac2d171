import { writeFlux } from '../coupling';
import { heatFlow } from '../kinematics';
import type { Energies, Material, Outcome, Points, Step } from '../material';
import { required } from './heat';

/** A material that only conducts and stores heat. A steady step needs no capacity. */
export function conductor(material: Material): Material {
  const conductivity = required(material, 'conductivity');
  const { constituents, description } = material.microstructure ?? {};
  return {
    kinematics: heatFlow,
    linear: false,
    symmetric: true,
    expensive: false,
    incompressibility: 'none',
    state: [{ name: 'temperatureRise', size: 1, internal: true }],
    microstructure: constituents && description && { constituents, description },
    properties: () => material.properties(),
    update(step: Step, points: Points): Outcome {
      const { count, strain, stress, tangent, committed, trial } = points;
      const rate = step.steady ? 0 : required(material, 'heatCapacity') / step.dt;
      for (let p = 0; p < count; p++) {
        trial[p] = strain[4 * p];
        stress[4 * p] = rate * (trial[p] - committed[p]);
        if (tangent) tangent[16 * p] = rate;
        writeFlux(conductivity, points, p, 4);
      }
      return 'converged';
    },
    energies(_step: Step, { count, trial }: Points): Energies {
      const { heatCapacity = 0 } = material.properties();
      const none = new Float64Array(count);
      return { stored: none, dissipated: none, thermal: trial.map((rise) => heatCapacity * rise) };
    },
  };
}
