/** The balance of energy in a part. */

import { InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import type { Step } from '../../material/material';
import { dot } from '../../math/dense';
import type { Part } from './part';

const names = ['work', 'heat', 'stored', 'dissipated', 'internal', 'stabilization'] as const;

/** Totals since the start, with a value for each row of the history. */
export type PartEnergy = Partial<Record<(typeof names)[number], number[]>>;

/** The share of the first step's work that an automatic stabilization would have absorbed. */
const automaticShare = 2e-4;

export class PartBalance {
  /** All that a checkpoint must keep of it. */
  readonly arrays: Record<string, Float64Array>;
  private readonly totals: Float64Array = new Float64Array(names.length);
  /** At the start of the step: the unknowns, the external forces, and those of the stabilization. */
  private readonly unknowns: Float64Array;
  private readonly external: Float64Array;
  private readonly viscous: Float64Array;
  private readonly shown: readonly (typeof names)[number][];

  /** Without `ofMaterials`, it follows only what the nodes tell. */
  constructor(
    private readonly part: Part,
    private readonly ofMaterials: boolean,
  ) {
    const { stabilization, heat, moves, form } = part;
    const [unknowns, external, viscous] = [0, 1, 2].map(
      () => new Float64Array(part.applied.length),
    );
    [this.unknowns, this.external, this.viscous] = [unknowns, external, viscous];
    const { origin, viscosity } = stabilization ?? {};
    this.arrays = {
      totals: this.totals,
      unknowns,
      external,
      viscous,
      ...(origin && viscosity && { start: origin, viscosity }),
    };
    const isKnown = {
      work: moves,
      heat,
      stored: ofMaterials && moves,
      dissipated: ofMaterials && moves,
      internal: ofMaterials && (heat ?? form.type === 'adiabatic'),
      stabilization,
    };
    this.shown = names.filter((name) => isKnown[name]);
  }

  /** Adds a step that has converged and is not yet committed. */
  async advance(step: Step, unknowns: Float64Array): Promise<void> {
    const { part, external, viscous } = this;
    const { force, loadForce, dampingForce, body } = part.system;
    for (let i = 0; i < force.length; i++) {
      const [outer, drag] = [force[i] - (loadForce?.[i] ?? 0), dampingForce?.[i] ?? 0];
      const moved = unknowns[i] - this.unknowns[i];
      if (!part.moves || i % part.width === 3) this.add('heat', outer * step.dt);
      else {
        this.add('work', ((external[i] + outer) * moved) / 2);
        this.add('stabilization', ((viscous[i] + drag) * moved) / 2);
      }
      [external[i], viscous[i], this.unknowns[i]] = [outer, drag, unknowns[i]];
    }
    const { stabilization } = part;
    if (stabilization) {
      const values = body.nodalValues(unknowns);
      const unit = stabilization.unitEnergy(step, values) * part.thickness;
      if (unit > 0)
        stabilization.viscosity[0] ||= (automaticShare * Math.abs(this.totals[0])) / unit;
      stabilization.origin.set(values);
    }
    if (this.ofMaterials) await this.addMaterials(step);
  }

  addRow(energy: PartEnergy = {}): PartEnergy {
    for (const name of this.shown) (energy[name] ??= []).push(this.totals[names.indexOf(name)]);
    return energy;
  }

  /** At the end of the run. */
  check(warn: (message: string) => void): void {
    const share = this.totals[names.indexOf('stabilization')] / Math.abs(this.totals[0]);
    if (share > 0.05)
      warn(
        `The stabilization absorbed ${rounded(100 * share, 2)} % of the work, so it shapes the result. Repeat the run with a smaller viscosity than ${rounded(this.part.stabilization?.viscosity[0] ?? 0, 3)}.`,
      );
  }

  private async addMaterials(step: Step): Promise<void> {
    const { system } = this.part;
    for (const name of ['stored', 'internal'] as const) this.totals[names.indexOf(name)] = 0;
    for (const { index, weights, section } of system.body.blocks) {
      const energies = await system.points[index].energies?.(system.heated(step));
      if (!energies)
        throw new InputError(`the material of "${section.name}" does not tell its energies`, {
          path: ['energy'],
          remedy: 'Remove this key',
        });
      const stored = dot(weights, energies.stored);
      this.add('stored', stored);
      this.add('dissipated', dot(weights, energies.dissipated));
      this.add('internal', stored + (energies.thermal ? dot(weights, energies.thermal) : 0));
    }
  }

  private add(name: (typeof names)[number], value: number): void {
    this.totals[names.indexOf(name)] += value * this.part.thickness;
  }
}
