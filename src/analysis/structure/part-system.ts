/** The body of a solid or plane part, with its material points. */

import { rounded } from '../../base/wording';
import type { Constraints, NodalMatrix } from '../../core/kernels';
import { Body, type BodyDefinition, type Section } from '../../fe/body';
import { BodySystem } from '../../fe/body-system';
import { describeBuckling } from '../../fe/buckling';
import type { NodalTerm } from '../../fe/nodal-terms';
import { PlaneStressPoints } from '../../fe/plane-stress';
import type { Task } from '../../fe/task';
import { Frames } from '../../material/frames';
import { heatFlow, type Kinematics } from '../../material/kinematics';
import type { Material, Outcome, Step } from '../../material/material';
import { warmed } from '../../material/thermal/heat';
import { addScaled } from '../../math/dense';
import type { Mesh } from '../../mesh/mesh';
import { pickRows } from '../../mesh/subset';
import type { AnalysisContext } from '../definition';
import type { PartSection } from './sections';

export class PartSystem extends BodySystem {
  /** Of each block, as the job's library knows it. */
  materialNames: readonly string[] = [];
  /** Uniform, since the stress-free state. */
  temperatureChange: number = 0;
  /** Loads that depend on the unknowns, and what holds them back artificially. */
  loads: readonly NodalTerm[] = [];
  damping: readonly NodalTerm[] = [];
  /** The share of `force` that each of those two had at the last evaluation, if any. */
  loadForce: Float64Array | undefined;
  dampingForce: Float64Array | undefined;
  /** What the matrix of conduction depends on: as it is assembled, and at the last evaluation. */
  private assembledFor: readonly unknown[] = [];
  private evaluatedFor: readonly unknown[] = [];

  heated(step: Step): Step {
    return warmed(step, this.temperatureChange);
  }

  override *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    const outcome = yield* super.evaluate(this.heated(step), unknowns);
    if (outcome === 'failed') return outcome;
    this.loadForce = this.addTerms(this.loads, step, unknowns);
    this.dampingForce = this.addTerms(this.damping, step, unknowns);
    this.evaluatedFor = [step.dt, step.steady, this.loads];
    if (this.body.kinematics === heatFlow)
      this.isLinearized = this.evaluatedFor.every((own, i) => own === this.assembledFor[i]);
    return outcome;
  }

  protected override nodalMatrices(): NodalMatrix[] {
    this.assembledFor = this.evaluatedFor;
    return [...this.loads, ...this.damping].map(({ stiffness }) => stiffness);
  }

  private addTerms(
    terms: readonly NodalTerm[],
    step: Step,
    unknowns: Float64Array,
  ): Float64Array | undefined {
    if (terms.length === 0) return undefined;
    const values = this.body.nodalValues(unknowns);
    const [nodal, own] = [new Float64Array(values.length), new Float64Array(unknowns.length)];
    for (const term of terms) term.addForces(step, values, nodal);
    this.body.kernels.addNodalForce(nodal, own);
    addScaled(this.force, own, 1, this.force);
    this.isLinearized = false;
    return own;
  }
}

export interface PartDefinition {
  readonly mesh: Mesh;
  readonly kinematics: Kinematics;
  readonly sections: readonly PartSection[];
  readonly constraints: Constraints;
  readonly planeStress: boolean;
  /** False if a load will add an unsymmetric stiffness. */
  readonly symmetric: boolean;
  readonly solver: BodyDefinition['solver'];
}

export function partSystem(
  definition: PartDefinition,
  { core, pool, warn }: AnalysisContext,
): PartSystem {
  const { mesh, kinematics, sections, constraints, planeStress, symmetric, solver } = definition;
  const seen: readonly Section[] = planeStress ? sections.map(inPlaneStress) : sections;
  const body = new Body(core, { mesh, kinematics, sections: seen, constraints, solver });
  const stateBytes = body.blocks.reduce(
    (bytes, { section, weights }) => bytes + pool.bytesFor(section.material, weights.length),
    0,
  );
  core.requireMemory(stateBytes, 'the state of the material points');

  const ofBlocks = body.blocks.map(({ section }) => sections[seen.indexOf(section)]);
  const points = body.blocks.map((block, index) => {
    const { material, materialName, frames, elements } = ofBlocks[index];
    const own = pool.points(materialName, material, block.weights.length);
    if (!planeStress) return own;
    const first = elements.indexOf(block.elements[0]);
    const turned =
      frames && frames.length > 9
        ? pickRows(
            frames,
            9,
            block.elements.map((_, e) => first + e),
          )
        : frames;
    return new PlaneStressPoints(own, material, turned && new Frames(kinematics, turned));
  });
  const buckled = ({ time }: Step, hasSettled: boolean): void =>
    warn(describeBuckling(`By time ${rounded(time, 6)}, the part`, hasSettled));
  const system = new PartSystem(body, points, { symmetric, buckled });
  system.materialNames = ofBlocks.map(({ materialName }) => materialName);
  return system;
}

/** The section as the body sees it: `PlaneStressPoints` turns it and gives its tangent, and it cannot lock. */
function inPlaneStress(section: Section): Section {
  const traits = { linear: { value: false }, incompressibility: { value: 'none' } };
  const material = Object.create(section.material, traits) as Material;
  return { ...section, material, frames: undefined, formulation: 'standard' };
}
