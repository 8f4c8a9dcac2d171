/** The body of a solid or plane part, with its material points. */

import type { Constraints } from '../../core/kernels';
import { Body, type BodyDefinition, type Section } from '../../fe/body';
import { BodySystem } from '../../fe/body-system';
import { PlaneStressPoints } from '../../fe/plane-stress';
import type { Task } from '../../fe/task';
import { Frames } from '../../material/frames';
import { smallStrain } from '../../material/kinematics';
import type { Material, Outcome, Step } from '../../material/material';
import type { Mesh } from '../../mesh/mesh';
import { pickRows } from '../../mesh/subset';
import type { AnalysisContext } from '../definition';

export class PartSystem extends BodySystem {
  /** Uniform, since the stress-free state. */
  temperatureChange: number = 0;

  heated(step: Step): Step {
    const { temperatureChange } = this;
    return { ...step, temperatureChange, temperature: step.temperature + temperatureChange };
  }

  override evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    return super.evaluate(this.heated(step), unknowns);
  }
}

export interface PartDefinition {
  readonly mesh: Mesh;
  readonly sections: readonly Section[];
  /** The job's name of each section's material. */
  readonly materialNames: readonly string[];
  readonly constraints: Constraints;
  readonly planeStress: boolean;
  readonly solver: BodyDefinition['solver'];
}

export function partSystem(
  definition: PartDefinition,
  { core, pool }: AnalysisContext,
): PartSystem {
  const { mesh, sections, materialNames, constraints, planeStress, solver } = definition;
  const seen = planeStress ? sections.map(inPlaneStress) : sections;
  const body = new Body(core, {
    mesh,
    kinematics: smallStrain,
    sections: seen,
    constraints,
    solver,
  });
  const stateBytes = body.blocks.reduce(
    (bytes, { section, weights }) => bytes + pool.bytesFor(section.material, weights.length),
    0,
  );
  core.requireMemory(stateBytes, 'the state of the material points');

  const points = body.blocks.map((block) => {
    const index = seen.indexOf(block.section);
    const { material, frames, elements } = sections[index];
    const own = pool.points(materialNames[index], material, block.weights.length);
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
    return new PlaneStressPoints(own, material, turned && new Frames(smallStrain, turned));
  });
  return new PartSystem(body, points);
}

/** The section as the body sees it: `PlaneStressPoints` turns it and gives its tangent, and it cannot lock. */
function inPlaneStress(section: Section): Section {
  const traits = { linear: { value: false }, incompressibility: { value: 'none' } };
  const material = Object.create(section.material, traits) as Material;
  return { ...section, material, frames: undefined, formulation: 'standard' };
}
