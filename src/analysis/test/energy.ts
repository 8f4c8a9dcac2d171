/** The energy balance of a virtual test, and the warming that its dissipation would cause. */

import type * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import type { Material, Points, Step } from '../../material/material';

export const selfHeatingSchema = keys({
  coolingTime: positive('The time constant of free cooling; none by default').optional(),
  heatCapacity: positive("Per volume; the material's by default").optional(),
});

/** Per volume, with a value for each row of the history. */
export interface EnergyHistory {
  work: number[];
  stored: number[];
  dissipated: number[];
  /** Of an adiabatic test: the change of internal energy, which the work should equal. */
  internal?: number[];
  /** Of self-heating. */
  temperatureRise?: number[];
}

export class EnergyBalance {
  /** Undefined once the material has shown that it knows no energies. */
  history: EnergyHistory | undefined;
  private readonly now = { work: 0, stored: 0, dissipated: 0, internal: 0, temperatureRise: 0 };
  private readonly strain: Float64Array;
  private readonly stress: Float64Array;
  private readonly heatCapacity: number | undefined;

  constructor(
    private readonly material: Material,
    private readonly point: Points,
    private readonly heating?: z.output<typeof selfHeatingSchema>,
  ) {
    [this.strain, this.stress] = [point.strain.slice(), point.stress.slice()];
    this.history = {
      work: [0],
      stored: [0],
      dissipated: [0],
      ...(heating && { temperatureRise: [0] }),
    };
    this.heatCapacity = heating && (heating.heatCapacity ?? material.properties().heatCapacity);
    if (heating && this.heatCapacity === undefined)
      throw new InputError('the material has no heat capacity', {
        path: ['selfHeating'],
        remedy: 'Give heatCapacity here, or to the material and each of its phases',
      });
  }

  /** Adds a step that has converged. */
  advance(step: Step): void {
    const { now, strain, stress, point, heatCapacity } = this;
    const energies = this.history && this.material.energies?.(step, point);
    if (!energies && this.heating)
      throw new InputError('the material does not tell what it dissipates', {
        path: ['selfHeating'],
        remedy: 'Give your law a method "energy"',
      });
    if (!energies) {
      this.history = undefined;
      return;
    }
    for (let i = 0; i < strain.length; i++)
      now.work += ((stress[i] + point.stress[i]) * (point.strain[i] - strain[i])) / 2;
    strain.set(point.strain);
    stress.set(point.stress);
    now.stored = energies.stored[0];
    if (energies.thermal && this.history) {
      now.internal = now.stored + energies.thermal[0];
      this.history.internal ??= [0];
    }
    now.dissipated += energies.dissipated[0];
    if (heatCapacity === undefined) return;
    // Exact for a heat source that is constant within the step.
    const x = step.dt / (this.heating?.coolingTime ?? Infinity);
    const kept = x > 0 ? -Math.expm1(-x) / x : 1;
    now.temperatureRise =
      Math.exp(-x) * now.temperatureRise + (kept * energies.dissipated[0]) / heatCapacity;
  }

  record(): void {
    for (const key of ['work', 'stored', 'dissipated', 'internal', 'temperatureRise'] as const)
      this.history?.[key]?.push(this.now[key]);
  }
}
