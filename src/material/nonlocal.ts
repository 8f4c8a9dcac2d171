/**
 * A material beside a nonlocal field φ (Satouri, 2023), which obeys
 *
 *     ξ ∇²φ + ⟨γ (z − φ)⟩ = 0
 *
 * with z a variable of the law. In a mean-field composite φ is uniform, and ⟨ ⟩ averages over the
 * phases. Through any other material the field only diffuses.
 */

import { copy, diagonal } from '../math/dense';
import { allocateCoupling, CouplingDifferences, writeCoupledTangent, writeFlux } from './coupling';
import { gradientEnhanced } from './kinematics';
import type { Coupling, Energies, Material, Nonlocality, Outcome, Points, Step } from './material';
import { materialsIn, meanOverLaws } from './phases';
import { stateSize } from './points';
import { Wrapper } from './wrapper';

const isOpen = (material: Material): boolean => !material.resolvesNonlocality;

/** Those that need their field from the mesh in which the material stands. */
export function nonlocalitiesOf(material: Material): Nonlocality[] {
  return materialsIn(material, isOpen).flatMap(({ nonlocality }) => nonlocality ?? []);
}

/** ξ for the materials of one mesh that have none of their own; 0 if the mesh needs no field. */
export function largestGradient(materials: readonly Material[]): number {
  return Math.max(0, ...materials.flatMap(nonlocalitiesOf).map(({ gradient }) => gradient));
}

/** ⟨γ (z − φ)⟩ */
function sourceOf(material: Material, step: Step, points: Points, point: number): number {
  const ofLaw = ({ nonlocality: own, state }: Material, { trial }: Points, p: number): number =>
    own ? own.modulus * (trial[p * stateSize(state) + own.offset] - (step.nonlocalField ?? 0)) : 0;
  return meanOverLaws(material, { step, points, point }, ofLaw, isOpen);
}

export class GradientEnhanced extends Wrapper {
  override readonly linear: boolean;
  override readonly symmetric: boolean;
  readonly nonlocality: Nonlocality | undefined;
  private readonly diffusion: Float64Array;
  private readonly coupling: Coupling = allocateCoupling(1);
  private readonly differences: CouplingDifferences | undefined;

  constructor(inner: Material, gradient: number) {
    super(inner, gradientEnhanced);
    const own = largestGradient([inner]);
    this.nonlocality = inner.nonlocality;
    this.linear = inner.linear;
    this.symmetric = inner.symmetric && own === 0;
    this.diffusion = diagonal(new Array<number>(3).fill(own || gradient));
    if (own > 0 && !inner.nonlocality)
      this.differences = new CouplingDifferences(inner, {
        shifted: (step, change) => ({ ...step, nonlocalField: (step.nonlocalField ?? 0) + change }),
        sourceAt: (...at) => sourceOf(inner, ...at),
      });
  }

  override energies(step: Step, points: Points): Energies | undefined {
    const energies = super.energies(step, points);
    energies?.stored.forEach((_, p, stored) => {
      for (let i = 10 * p + 7; i < 10 * p + 10; i++)
        stored[p] += (points.strain[i] * points.stress[i]) / 2;
    });
    return energies;
  }

  protected stepAt(step: Step, points: Points, p: number): Step {
    return { ...step, nonlocalField: points.strain[10 * p + 6] };
  }

  protected updatePoint(given: Step, points: Points, p: number): Outcome {
    const { inner, point, differences } = this;
    const { last: coupling = this.coupling, modulus = 1 } = inner.nonlocality ?? {};
    const step = this.stepAt(given, points, p);
    copy(points.strain, 10 * p, point.strain, 0, 6);
    const outcome = differences?.update(step, point, coupling) ?? inner.update(step, point);
    copy(point.stress, 0, points.stress, 10 * p, 6);
    points.stress[10 * p + 6] = -modulus * coupling.source[0];
    if (points.tangent)
      writeCoupledTangent(point.tangent, coupling, -modulus, points.tangent, 100 * p);
    writeFlux(this.diffusion, points, p, 10);
    return outcome;
  }
}
