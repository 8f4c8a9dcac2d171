/** A cell that repeats in its plane only, with the eight plate strains as its macro unknowns. */

import * as z from 'zod';
import type { Core } from '../../core/core';
import { channels, type Term } from '../../core/kernels';
import { type Block, Body, type Section } from '../../fe/body';
import { unconstrained } from '../../fe/constraints';
import { conduction, type Kinematics, smallStrain } from '../../material/kinematics';
import { curvatures, solidComponent } from '../../material/plate';
import { addScaled, dot, sum } from '../../math/dense';
import { nodeCount } from '../../mesh/mesh';
import type { CellDomain } from '../cell/domain';

/**
 * How a curvature enters the elements: as its exact `strain`, or as the `displacement` that it
 * gives their nodes, which is what constraint equations on the faces amount to.
 */
export const bendingSchema = z
  .enum(['strain', 'displacement'])
  .default('strain')
  .describe('How curvatures are imposed: as exact strains, or as nodal displacements');

export type Bending = z.output<typeof bendingSchema>;

export type PlateDomain = Pick<CellDomain, 'mesh' | 'box' | 'volume' | 'constraints'>;

export class PlateBody {
  readonly body: Body;
  readonly area: number;
  /** Two vectors, normal to any fluctuation that does not turn the cell about axis 2, or 1. */
  readonly turning: readonly Float64Array[];
  private readonly centre: readonly number[];
  /** [block][curvature]: what the strain of a unit curvature has beyond the height times one. */
  private readonly corrections: readonly (readonly Float64Array[])[];

  constructor(
    core: Core,
    private readonly domain: PlateDomain,
    sections: readonly Section[],
    bending: Bending,
  ) {
    const { mesh, box, constraints } = domain;
    this.area = domain.volume / box.size[2];
    this.centre = box.low.map((low, axis) => low + box.size[axis] / 2);
    const macro = { count: 8, terms: macroTerms(this.centre[2]) };
    this.body = new Body(core, { mesh, kinematics: smallStrain, sections, constraints, macro });
    const scope = core.scope();
    try {
      this.turning = this.turningVectors(scope);
      this.corrections = this.curvatureCorrections(scope, bending);
    } finally {
      scope.release();
    }
  }

  /** Whether the body's own matrix is all that couples the macro unknowns to the others. */
  get uncorrected(): boolean {
    return this.corrections.every((strains) => strains.length === 0);
  }

  /** The unknowns of a unit plate strain without any fluctuation. */
  unitStrain(component: number): Float64Array {
    const { size, nodalSize } = this.body.kernels;
    const unknowns = new Float64Array(size);
    unknowns[nodalSize + component] = 1;
    return unknowns;
  }

  /** The total strain, in the material's axes. */
  strain(block: Block, unknowns: Float64Array, out: Float64Array): Float64Array {
    const { body } = this;
    body.strain(block, unknowns, out);
    this.corrections[block.index].forEach((correction, i) => {
      const curvature = unknowns[body.kernels.nodalSize + curvatures[i]];
      if (curvature !== 0) addScaled(out, correction, curvature, out);
    });
    return out;
  }

  /** The forces that a stress puts on all unknowns. */
  force(stressOf: (block: Block) => Float64Array): Float64Array {
    const { body } = this;
    const force = new Float64Array(body.kernels.size);
    for (const block of body.blocks) {
      const stress = stressOf(block);
      body.addForce(block, stress, force, new Float64Array(3));
      this.corrections[block.index].forEach((correction, i) => {
        let work = 0;
        for (let p = 0; p < block.weights.length; p++)
          for (let at = 6 * p; at < 6 * p + 6; at++)
            work += block.weights[p] * correction[at] * stress[at];
        force[body.kernels.nodalSize + curvatures[i]] += work;
      });
    }
    return force;
  }

  /** At the mesh nodes: the fluctuation, and the field whose strain is the plate's. */
  displacement(unknowns: Float64Array): Float64Array {
    const u = this.body.nodalValues(unknowns);
    const x = this.domain.mesh.coordinates;
    const [e11, e22, g12, k11, k22, k12, g23, g13] = unknowns.subarray(-8);
    for (let at = 0; at < u.length; at += 3) {
      const y1 = x[at] - this.centre[0];
      const y2 = x[at + 1] - this.centre[1];
      const y3 = x[at + 2] - this.centre[2];
      const halfShear = (g12 + y3 * k12) / 2;
      u[at] += (e11 + y3 * k11) * y1 + halfShear * y2;
      u[at + 1] += halfShear * y1 + (e22 + y3 * k22) * y2;
      u[at + 2] += g13 * y1 + g23 * y2 - (k11 * y1 * y1 + k22 * y2 * y2 + k12 * y1 * y2) / 2;
    }
    return u;
  }

  /**
   * ∫ N (z − z̄) dV on component 1, and on 2. With z̄ the centroid of the solid, they depend neither
   * on the node that is held nor on where the cell was cut.
   */
  private turningVectors(core: Core): Float64Array[] {
    const { mesh, constraints } = this.domain;
    const term = { row: 0, unknown: 0, channel: channels.value, coefficient: 1 };
    const kinematics: Kinematics = { ...conduction, size: 1, terms: () => [term] };
    const sections = this.body.sections.map((section) => ({ ...section, frames: undefined }));
    const macro = { count: 1, terms: [{ ...term, channel: channels.position + 2 }] };
    const scalar = new Body(core, { mesh, kinematics, sections, constraints, macro });

    const heightAlone = new Float64Array(scalar.kernels.size).fill(1, -1);
    let [moment, volume] = [0, 0];
    const heights = scalar.blocks.map((block) => {
      const height = new Float64Array(block.weights.length);
      scalar.strain(block, heightAlone, height);
      moment += dot(height, block.weights);
      volume += sum(block.weights);
      return height;
    });
    const integrals = new Float64Array(scalar.kernels.size);
    for (const block of scalar.blocks) {
      const arms = heights[block.index].map((height) => height - moment / volume);
      scalar.addForce(block, arms, integrals, new Float64Array(1));
    }
    return [0, 1].map((axis) => {
      const vector = new Float64Array(this.body.kernels.size);
      for (let m = 0; m < constraints.masters; m++) vector[3 * m + axis] = integrals[m];
      return vector;
    });
  }

  /** With B-bar, the dilatation of a curvature must be projected like the rest, or it would lock. */
  private curvatureCorrections(core: Core, bending: Bending): Float64Array[][] {
    const { mesh, sections, blocks } = this.body;
    const needed = (block: Block): boolean => bending === 'displacement' || block.bBar;
    if (!blocks.some(needed)) return blocks.map(() => []);
    const constraints = unconstrained(nodeCount(mesh));
    const untied = new Body(core, { mesh, kinematics: smallStrain, sections, constraints });
    const units = curvatures.map((component) => this.unitStrain(component));
    const displacements = units.map((unit) => this.displacement(unit));

    return blocks.map((block) =>
      (needed(block) ? units : []).map((unit, i) => {
        const [nodal, exact] = [0, 1].map(() => new Float64Array(6 * block.weights.length));
        untied.strain(untied.blocks[block.index], displacements[i], nodal);
        this.body.strain(block, unit, exact);
        addScaled(nodal, exact, -1, nodal);
        return bending === 'displacement' ? nodal : dilatationOf(nodal);
      }),
    );
  }
}

function macroTerms(midHeight: number): Term[] {
  return solidComponent.flatMap((row, unknown) =>
    curvatures.includes(unknown)
      ? [
          { row, unknown, channel: channels.position + 2, coefficient: 1 },
          { row, unknown, channel: channels.value, coefficient: -midHeight },
        ]
      : [{ row, unknown, channel: channels.value, coefficient: 1 }],
  );
}

function dilatationOf(strain: Float64Array): Float64Array {
  const out = new Float64Array(strain.length);
  for (let at = 0; at < out.length; at += 6)
    out.fill((strain[at] + strain[at + 1] + strain[at + 2]) / 3, at, at + 3);
  return out;
}
