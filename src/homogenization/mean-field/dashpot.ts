/** The viscous part of a phase that is a spring and a dashpot in series, linearized for one step. */

import type { Material, Step } from '../../material/material';
import type { FlowStress } from '../../material/parts/flow';
import { type Shift, shiftFactor } from '../../material/parts/shift';
import type { Slip } from '../../material/parts/slip';
import type { MaxwellRheology } from '../../material/rheology';
import { apply, dot, inverse, scale } from '../../math/dense';
import {
  deviatoricPart,
  deviatorOf,
  isIsotropic,
  isotropic,
  mandelStiffness,
  vector6,
  volumetricPart,
} from '../../math/mandel';
import { addDyad } from '../../math/voigt';
import type { Phase } from './phase';

/** The Prony series and the von Mises flow of a law, as far as it has them. */
export function maxwellOf({ rheology }: Material): Omit<MaxwellRheology, 'kind'> {
  return rheology?.kind === 'maxwell' ? rheology : {};
}

/** For an isotropic Maxwell fluid, 1 / (3 kv) and 1 / (2 μv). Undefined for any other chain. */
export function fluiditiesOf(material: Material): [number, number] | undefined {
  const { prony, plasticity } = maxwellOf(material);
  if (!prony || plasticity) return undefined;
  const instant = mandelStiffness(material.properties().stiffness);
  const terms = prony.terms.map(({ tau, stiffness }) => ({
    tau,
    C: mandelStiffness(stiffness),
  }));
  const isTermIsotropic = (C: Float64Array): boolean =>
    isIsotropic(C.map((value, at) => value + instant[at]));
  if (!isIsotropic(instant) || !terms.every(({ C }) => isTermIsotropic(C))) return undefined;
  const [bulk, shear] = [volumetricPart, deviatoricPart].map((part) => {
    const modulus = part(instant);
    const own = terms.filter(({ C }) => part(C) > 1e-9 * modulus);
    if (own.length === 0) return 0;
    return part(own[0].C) > (1 - 1e-6) * modulus ? 1 / (modulus * own[0].tau) : NaN;
  });
  return bulk >= 0 && shear > 0 ? [bulk, shear] : undefined;
}

/** The von Mises flow of a phase that has nothing else but a spring. */
export function plasticityOf(material: Material): MaxwellRheology['plasticity'] {
  const { prony, plasticity } = maxwellOf(material);
  return prony ? undefined : plasticity;
}

/**
 * Over the step, a change of stress makes the flow change by
 * `bulk` J + `shear` (K + (1 / rho − 1) N ⊗ N) times it. Hardening is frozen.
 */
export class Dashpot {
  /** dt / (3 kv) and the secant dt / (2 μv). */
  bulk: number = 0;
  shear: number = 0;
  /** The tangent viscosity along the flow over the secant one; 0 if flow is rate-independent. */
  rho: number = 1;
  /** The direction of flow, a unit deviator. */
  readonly N: Float64Array = vector6();
  /** The equivalent stress less back stresses, and the threshold of flow with its slope in p. */
  q: number = 0;
  threshold: number = 0;
  hardening: number = 0;
  private readonly flowStress: FlowStress | undefined;
  private readonly fluidities: readonly number[] | undefined;
  private readonly shift: Shift | undefined;
  private readonly slip: Slip | undefined;
  /** Places in the law's state. */
  private readonly p: number;
  private readonly backStresses: readonly number[];
  private readonly slipFields: readonly number[];
  private readonly schmid: readonly Float64Array[];

  /** `material` is the phase's law, where another material wraps that. */
  constructor(
    private readonly phase: Phase,
    material: Material = phase.material,
  ) {
    const { plasticity, prony } = maxwellOf(material);
    this.shift = prony?.shift;
    this.flowStress = plasticity?.flowStress;
    this.fluidities = fluiditiesOf(material);
    this.slip = material.rheology?.kind === 'crystal' ? material.rheology.slip : undefined;
    this.p = phase.offsetOf('accumulatedPlasticStrain');
    this.backStresses =
      plasticity?.backStresses.map((_, k) => phase.offsetOf(`backStress${k + 1}`)) ?? [];
    this.slipFields = ['slipBackStress', 'slipHardening'].map((name) => phase.offsetOf(name));
    const toGlobal = inverse(phase.T, 6);
    this.schmid = this.slip?.systems.map(({ schmid }) => apply(toGlobal, schmid, vector6())) ?? [];
  }

  /** At the end of the step, or with `atStart` at its start. Not for a crystal. */
  read(step: Step, atStart: boolean = false): this {
    const { phase, fluidities, flowStress, N } = this;
    if (fluidities) {
      const time = step.dt && step.dt / shiftFactor(this.shift, step.temperature);
      this.bulk = time * fluidities[0];
      this.shear = time * fluidities[1];
    }
    if (!flowStress) return this;

    const { committed, trial } = phase.point;
    const state = atStart ? committed : trial;
    deviatorOf(atStart ? phase.stressBefore : phase.stress, N);
    for (const at of this.backStresses)
      for (let i = 0; i < 6; i++)
        for (let j = 0; j < 6; j++) N[i] -= phase.T[6 * j + i] * state[at + j];
    const length = Math.sqrt(dot(N, N));
    if (length > 0) scale(N, 1 / length);
    const q = (this.q = Math.sqrt(1.5) * length);
    const threshold = flowStress.yield + flowStress.hardening.evaluate(state[this.p]);
    this.threshold = threshold;
    this.hardening = flowStress.hardening.slope;
    const { rule } = flowStress;
    const overstress = threshold > 0 ? Math.max(0, 1 - threshold / q) : 1;
    this.rho = rule ? overstress / rule.exponent : 0;

    // Just above a threshold the rule magnifies rounding, and the law's own increment does not.
    if (!rule || (flowStress.yield > 0 && !atStart)) {
      const dp = trial[this.p] - committed[this.p];
      this.shear = dp > 0 ? (1.5 * dp) / q : 0;
    } else {
      const drag = rule.perzyna ? threshold : rule.stress;
      const power = ((overstress * q) / drag) ** (rule.exponent - 1);
      this.shear = overstress > 0 ? (1.5 * step.dt * rule.rate * overstress * power) / drag : 0;
    }
    return this;
  }

  /** The tangent or `secant` viscous compliance, times the length of the step. */
  compliance(step: Step, atStart: boolean, secant: boolean, out: Float64Array): Float64Array {
    if (this.slip) return this.slipCompliance(this.slip, step, atStart, secant, out);
    const { bulk, shear, rho, N } = this.read(step, atStart);
    isotropic(bulk, shear, out);
    if (!secant && shear > 0) addDyad(out, N, N, shear * (1 / Math.max(rho, 1e-10) - 1));
    return out;
  }

  private slipCompliance(
    { systems, interaction }: Slip,
    step: Step,
    atStart: boolean,
    secant: boolean,
    out: Float64Array,
  ): Float64Array {
    const { phase, schmid } = this;
    const [x, q] = this.slipFields;
    const state = atStart ? phase.point.committed : phase.point.trial;
    const n = systems.length;
    out.fill(0);
    for (let s = 0; s < n; s++) {
      const { drag, exponent, Q } = systems[s];
      let { threshold } = systems[s];
      for (let t = 0; q >= 0 && t < n; t++) threshold += Q * interaction[s * n + t] * state[q + t];
      const resolved = dot(schmid[s], atStart ? phase.stressBefore : phase.stress);
      const driving = Math.abs(resolved - (x < 0 ? 0 : state[x + s]));
      if (driving < threshold) continue;
      const power = ((driving - threshold) / drag) ** (exponent - 1) / drag;
      const factor = secant ? 1 - (threshold && threshold / driving) : exponent;
      addDyad(out, schmid[s], schmid[s], step.dt * factor * power);
    }
    return out;
  }
}
