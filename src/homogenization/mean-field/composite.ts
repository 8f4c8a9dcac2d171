/** Makes a material of some phases and a rule that shares the strain among them. */

import { smallStrain } from '../../material/kinematics';
import type {
  Constituent,
  Energies,
  Incompressibility,
  Material,
  Microstructure,
  Outcome,
  PhasePoints,
  Points,
  Properties,
  StateField,
  Step,
} from '../../material/material';
import { incompressibilityOf } from '../../material/parts/elasticity';
import { stateSize } from '../../material/points';
import { addScaled, copy } from '../../math/dense';
import { entryWeights, matrix6, shearWeights, vector6, voigtStiffness } from '../../math/mandel';
import { fluctuationEnergy, fluctuationWork } from './fluctuation';
import { weightedSum } from './linear';
import type { Phase } from './phase';

/** A scheme's own state at one point. */
export interface Memory {
  readonly committed: Float64Array;
  readonly trial: Float64Array;
}

export interface Localization {
  readonly phases: readonly Phase[];
  /** Whether it needs the phases' strains and stresses of the last step. */
  readonly remembers: boolean;
  readonly symmetric: boolean;
  readonly state: readonly StateField[];
  /**
   * Leaves every phase at the end of the step. False asks for a shorter one. If the tangent only
   * `steers` the iterations of a lone point, it may be that of an earlier call.
   */
  solve(
    step: Step,
    strain: Float64Array,
    memory: Memory,
    tangent?: Float64Array,
    steers?: boolean,
  ): boolean;
  /** For the energy of the fluctuation; see `fluctuationEnergy`. */
  readonly accommodations?: readonly (Float64Array | undefined)[];
  /** The energies of its phases hold that of the fluctuation already. */
  readonly countsFluctuation?: boolean;
  /** Drops what it kept from earlier points, which would show in the last bits of its results. */
  forget?(): void;
}

export interface CompositeOptions {
  readonly properties: Properties;
  readonly description: Readonly<Record<string, unknown>>;
  /** The phases are themselves composites, one for each fibre direction, and users see through them. */
  readonly ofGrains?: boolean;
}

export class Composite implements Material {
  readonly kinematics = smallStrain;
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly expensive: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  readonly microstructure: Microstructure;
  private readonly memory: Memory;
  private readonly size: number;
  private readonly strain: Float64Array = vector6();
  private readonly stress: Float64Array = vector6();
  private readonly tangent: Float64Array = matrix6();

  constructor(
    private readonly rule: Localization,
    private readonly options: CompositeOptions,
  ) {
    const { phases, remembers } = rule;
    const materials = phases.map(({ material }) => material);
    this.linear = areLinear(phases);
    this.symmetric = rule.symmetric && materials.every(({ symmetric }) => symmetric);
    this.expensive = !this.linear && (remembers || materials.some(({ expensive }) => expensive));
    const flows = materials.some((own) => !own.linear && own.incompressibility !== 'none');
    this.incompressibility = incompressibilityOf(options.properties.stiffness, flows);

    // Of many grains with one name, users see the averages in `phases`.
    const fields = phases.flatMap((phase) => {
      const internal = phases.some((other) => other !== phase && other.name === phase.name);
      return phase.stateFields(remembers).map((own) => (internal ? { ...own, internal } : own));
    });
    this.state = [...rule.state, ...fields];
    this.size = stateSize(this.state);
    const [committed, trial] = [0, 1].map(() => new Float64Array(stateSize(rule.state)));
    this.memory = { committed, trial };
    this.microstructure = {
      constituents: constituentsOf(this.leaves()),
      description: options.description,
      phasePoints: (step, points, point): PhasePoints[] => {
        this.revisit(step, points, point);
        return this.leaves().map(({ phase, share }) => phase.describe(step, share));
      },
    };
  }

  properties(): Properties {
    return this.options.properties;
  }

  update(step: Step, points: Points): Outcome {
    const { rule, strain, stress, tangent, memory } = this;
    // Phases must solve to the end. Grains always do, and see for themselves who iterates.
    const exact = step.iterating && !this.options.ofGrains ? { ...step, iterating: false } : step;
    const group = step.economy?.group ?? 1;
    const steers = step.iterating && group === Infinity && points.count === 1;
    for (let p = 0; p < points.count; p++) {
      if (group < Infinity && p % group === 0) rule.forget?.();
      this.load(points, p);
      if (!rule.solve(exact, strain, memory, points.tangent && tangent, steers)) return 'failed';
      copy(memory.trial, 0, points.trial, this.size * p, memory.trial.length);
      let at = this.size * p + memory.trial.length;
      stress.fill(0);
      for (const phase of rule.phases) {
        at = phase.store(points, at, rule.remembers);
        addScaled(stress, phase.stress, phase.fraction, stress);
      }
      for (let i = 0; i < 6; i++) points.stress[6 * p + i] = stress[i] / shearWeights[i];
      for (let i = 0; points.tangent && i < 36; i++)
        points.tangent[36 * p + i] = tangent[i] / entryWeights[i];
    }
    return 'converged';
  }

  energies(step: Step, points: Points): Energies | undefined {
    const [stored, dissipated] = [new Float64Array(points.count), new Float64Array(points.count)];
    for (let p = 0; p < points.count; p++) {
      this.revisit(step, points, p);
      for (const { phase, share } of this.leaves()) {
        const own = phase.energies(step);
        if (!own) return undefined;
        stored[p] += share * phase.fraction * own.stored[0];
        dissipated[p] += share * phase.fraction * own.dissipated[0];
      }
      for (const { rule, share } of this.grains()) {
        if (rule.countsFluctuation) continue;
        const energyAt = (atStart: boolean): number =>
          fluctuationEnergy(rule.phases, rule.accommodations, atStart);
        const energy = energyAt(false);
        stored[p] += share * energy;
        if (rule.remembers)
          dissipated[p] += share * (fluctuationWork(rule.phases) - energy + energyAt(true));
      }
    }
    return { stored, dissipated };
  }

  /** Puts the phases where a converged update left them. */
  private revisit(step: Step, points: Points, p: number): void {
    this.load(points, p);
    this.rule.solve({ ...step, iterating: false }, this.strain, this.memory);
  }

  private load(points: Points, p: number): void {
    const { rule, strain, memory } = this;
    const own = memory.trial.length;
    copy(points.committed, this.size * p, memory.committed, 0, own);
    copy(points.trial, this.size * p, memory.trial, 0, own);
    let at = this.size * p + own;
    for (const phase of rule.phases) at = phase.load(points, at, rule.remembers);
    for (let i = 0; i < 6; i++) strain[i] = points.strain[6 * p + i] / shearWeights[i];
  }

  /** The rules of its grains, or its own. */
  private grains(): { rule: Localization; share: number }[] {
    if (!this.options.ofGrains) return [{ rule: this.rule, share: 1 }];
    return this.rule.phases.map(({ material, fraction }) => ({
      rule: (material as Composite).rule,
      share: fraction,
    }));
  }

  private leaves(): Leaf[] {
    return this.grains().flatMap(({ rule, share }) =>
      rule.phases.map((phase) => ({ phase, share })),
    );
  }
}

export function areLinear(phases: readonly Phase[]): boolean {
  return phases.every(({ material, spec }) => material.linear && !spec.swelling);
}

/** A phase, and the share of the whole that its own composite takes. */
interface Leaf {
  readonly phase: Phase;
  readonly share: number;
}

function constituentsOf(leaves: readonly Leaf[]): Constituent[] {
  return [...new Set(leaves.map(({ phase }) => phase.name))].map((name) => {
    const own = leaves.filter(({ phase }) => phase.name === name);
    const volumes = own.map(({ phase, share }) => share * phase.fraction);
    const fraction = volumes.reduce((sum, volume) => sum + volume);
    const mean = (key: 'stiffness' | 'compliance'): Float64Array =>
      weightedSum(
        own.map(({ phase }) => phase[key]),
        volumes.map((volume) => volume / fraction),
      );
    return {
      name,
      fraction,
      material: own[0].phase.material,
      meanStiffness: () => voigtStiffness(mean('stiffness')),
      meanCompliance: () => mean('compliance').map((value, at) => value * entryWeights[at]),
    };
  });
}
