/** Materials that follow their own temperature: on their own, or as a nodal field. */

import { copy } from '../../math/dense';
import { allocateCoupling, writeCoupledTangent, writeFlux } from '../coupling';
import { type Kinematics, smallStrain, thermomechanical } from '../kinematics';
import type { Energies, Heat, HeatedMaterial, Outcome, Points, Step } from '../material';
import { Wrapper } from '../wrapper';
import { required, warmed } from './heat';

abstract class SelfHeating extends Wrapper<HeatedMaterial> {
  /** After `evaluate`, its source is all the heat that the step makes. */
  protected readonly heat: Heat = allocateCoupling(1);
  protected readonly capacity: number;

  constructor(inner: HeatedMaterial, kinematics: Kinematics) {
    super(inner, kinematics, [
      { name: 'temperatureRise', size: 1, internal: kinematics !== smallStrain },
      { name: 'entropy', size: 1, internal: true },
    ]);
    this.capacity = required(inner, 'heatCapacity');
  }

  override energies(step: Step, points: Points): Energies | undefined {
    const energies = super.energies(step, points);
    const thermal = new Float64Array(points.count).map((_, p) => {
      const [rise, entropy] = points.trial.subarray(this.ownState(p));
      return (step.temperature + rise) * entropy + this.capacity * rise;
    });
    return energies && { ...energies, thermal };
  }

  protected stepAt(step: Step, points: Points, p: number): Step {
    return warmed(step, points.trial[this.ownState(p)]);
  }

  /** At the rise in the trial state. */
  protected evaluate(step: Step, points: Points, p: number): Outcome {
    const { heat, capacity } = this;
    const { committed, trial } = points;
    const at = this.ownState(p);
    const own = this.stepAt(step, points, p);
    if (!(own.temperature > 0)) return 'failed';
    copy(points.strain, p * this.kinematics.size, this.point.strain, 0, 6);
    const outcome = this.inner.updateWithHeat(own, this.point, heat);
    trial[at + 1] = heat.entropy[0];
    heat.source[0] += own.temperature * committed[at + 1] - capacity * (trial[at] - committed[at]);
    heat.sourceByField[0] += committed[at + 1] - capacity;
    return outcome;
  }
}

/** No heat leaves a point. Its temperature is found by Newton's method, and its tangent includes that. */
export class Adiabatic extends SelfHeating {
  constructor(inner: HeatedMaterial) {
    super(inner, smallStrain);
  }

  protected updatePoint(step: Step, points: Points, p: number): Outcome {
    const { heat, point } = this;
    const { stressByField, sourceByStrain } = heat;
    for (let iteration = 0; iteration < 20; iteration++) {
      const outcome = this.evaluate(step, points, p);
      if (outcome === 'failed') break;
      const slope = heat.sourceByField[0];
      const change = -heat.source[0] / slope;
      const isDone = Math.abs(change) <= 1e-11 * step.temperature;
      if (!isDone) points.trial[this.ownState(p)] += change;
      // A cell is too dear to iterate on here; the correction then joins the caller's iteration.
      if (!isDone && !(step.iterating && this.expensive)) continue;
      for (let i = 0; i < 6; i++) {
        points.stress[6 * p + i] = point.stress[i] + stressByField[i] * change;
        for (let j = 0; points.tangent && j < 6; j++)
          points.tangent[36 * p + 6 * i + j] =
            point.tangent[6 * i + j] - (stressByField[i] * sourceByStrain[j]) / slope;
      }
      return isDone ? outcome : 'provisional';
    }
    return 'failed';
  }
}

/** The temperature is the part's unknown. The heat source holds the capacity too. */
export class Thermomechanical extends SelfHeating {
  private readonly conductivity: Float64Array;

  constructor(inner: HeatedMaterial) {
    super(inner, thermomechanical);
    this.conductivity = required(inner, 'conductivity');
  }

  protected updatePoint(step: Step, points: Points, p: number): Outcome {
    const { point, heat } = this;
    points.trial[this.ownState(p)] = points.strain[10 * p + 6];
    const outcome = this.evaluate(step, points, p);
    const factor = step.steady || step.dt === 0 ? 0 : -1 / step.dt;
    copy(point.stress, 0, points.stress, 10 * p, 6);
    points.stress[10 * p + 6] = factor * heat.source[0];
    if (points.tangent) writeCoupledTangent(point.tangent, heat, factor, points.tangent, 100 * p);
    writeFlux(this.conductivity, points, p, 10);
    return outcome;
  }
}
