/** The numerical plate tests: a cell under each unit plate strain, and under one degree of heat. */

import { InputError } from '../../base/errors';
import { SingularMatrixError, type SparseMatrix } from '../../core/sparse';
import type { Block } from '../../fe/body';
import { createSolver, type LinearSolver } from '../../fe/linear-solver';
import type { Properties } from '../../material/material';
import type { PlateModuli } from '../../material/plate';
import { addScaled, apply, dot, inverse, scale } from '../../math/dense';
import type { PlateBody } from './plate-body';

/** σ = stiffness · ε − ΔT · thermal, in the material's axes: for each point, or once for all. */
export interface SolidModuli {
  readonly stiffness: Float64Array;
  readonly thermal: Float64Array;
}

export interface PlateResponse extends PlateModuli {
  /** The unknowns of the nine tests. */
  readonly modes: readonly Float64Array[];
}

export const thermalTest = 8;

/** It keeps the ordering and the memory, so that a design loop can repeat the tests cheaply. */
export class PlateTests {
  private readonly matrix: SparseMatrix;
  private readonly solver: LinearSolver;

  constructor(private readonly cell: PlateBody) {
    this.matrix = cell.body.kernels.createMatrix();
    this.solver = createSolver(cell.body, this.matrix);
  }

  /** `moduli` has an entry for each block. */
  run(moduli: readonly SolidModuli[]): PlateResponse {
    const { area } = this.cell;
    this.factorize(moduli);
    const loads = this.loads(moduli);
    const modes = this.relax(loads);
    // By reciprocity these are the energies of the relaxed tests.
    const work = (a: number, b: number): number => dot(loads[a], modes[b]) / area;
    const stiffness = new Float64Array(64).map((_, at) =>
      work(Math.max(at >> 3, at % 8), Math.min(at >> 3, at % 8)),
    );
    return {
      stiffness,
      thermal: new Float64Array(8).map((_, a) => 0 - work(thermalTest, a)),
      modes,
    };
  }

  private factorize(moduli: readonly SolidModuli[]): void {
    const { body } = this.cell;
    this.matrix.clear();
    for (const block of body.blocks)
      body.addStiffness(block, moduli[block.index].stiffness, true, this.matrix);
    try {
      this.solver.factorize(
        this.matrix,
        new Uint8Array(body.kernels.nodalSize).fill(1, 0, 3),
        true,
      );
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
      throw new InputError('the plate cell is singular: a piece near this node can move freely', {
        file: body.mesh.source,
        place: body.describeUnknown(error.unknown),
        remedy: 'Its solid must run through the cell along x and y, joined by more than edges',
      });
    }
  }

  /** The forces of each test before the cell relaxes. */
  private loads(moduli: readonly SolidModuli[]): Float64Array[] {
    const { cell } = this;
    const room = (block: Block): Float64Array => new Float64Array(6 * block.weights.length);
    const mechanical = Array.from({ length: 8 }, (_, component) => {
      const unit = cell.unitStrain(component);
      if (!cell.uncorrected)
        return cell.force((block) =>
          stressOf(moduli[block.index], cell.strain(block, unit, room(block)), 0),
        );
      const force = new Float64Array(unit.length);
      this.matrix.multiply(unit, force);
      return force;
    });
    const heat = cell.force((block) => {
      const [{ thermal }, stress] = [moduli[block.index], room(block)];
      for (let at = 0; at < stress.length; at++) stress[at] = -thermal[at % thermal.length];
      return stress;
    });
    return [...mechanical, heat];
  }

  /**
   * Turning the cell would undo a transverse shear at no cost. The two constraints against it
   * would fill the matrix, so they border it: u −= X (G X)⁻¹ G u, with X = K⁻¹ Gᵀ.
   */
  private relax(loads: readonly Float64Array[]): Float64Array[] {
    const { turning, body } = this.cell;
    const { size, nodalSize } = body.kernels;
    const all = new Float64Array(size * (loads.length + turning.length));
    const vectors = [...loads, ...turning].map((force, i) => {
      all.set(force.subarray(0, nodalSize), i * size);
      return all.subarray(i * size, (i + 1) * size);
    });
    this.solver.solve(scale(all, -1));
    for (const vector of vectors) vector.fill(0, nodalSize);

    const X = vectors.splice(loads.length);
    const stiffness = inverse(
      Float64Array.from(turning.flatMap((G) => X.map((x) => dot(G, x)))),
      2,
    );
    vectors.forEach((u, test) => {
      const turn = Float64Array.from(turning, (G) => dot(G, u));
      apply(stiffness, turn, new Float64Array(2)).forEach((m, i) => addScaled(u, X[i], -m, u));
      if (test !== thermalTest) u[nodalSize + test] = 1;
    });
    return vectors;
  }
}

export function stressOf(
  { stiffness, thermal }: SolidModuli,
  strain: Float64Array,
  temperatureChange: number,
): Float64Array {
  const stress = new Float64Array(strain.length);
  const stride = thermal.length > 6 ? 1 : 0;
  for (let at = 0; at < strain.length; at += 6)
    for (let i = 0; i < 6; i++) {
      const row = stride * at + i;
      let value = -thermal[row] * temperatureChange;
      for (let j = 0; j < 6; j++) value += stiffness[6 * row + j] * strain[at + j];
      stress[at + i] = value;
    }
  return stress;
}

/** Σ factors[i] · modes[i] */
export function superposed(
  modes: readonly Float64Array[],
  factors: ArrayLike<number>,
): Float64Array {
  const unknowns = new Float64Array(modes[0].length);
  for (let i = 0; i < factors.length; i++)
    if (factors[i] !== 0) addScaled(unknowns, modes[i], factors[i], unknowns);
  return unknowns;
}

/** The strains and curvatures of the free plate, for each degree. */
export function freeStrains({ stiffness, thermal }: PlateModuli): Float64Array {
  return apply(inverse(stiffness, 8), thermal, new Float64Array(8));
}

/** A material that gives no expansion has none. */
export function solidModuliOf({
  stiffness,
  expansion = new Float64Array(6),
}: Properties): SolidModuli {
  return { stiffness, thermal: apply(stiffness, expansion, new Float64Array(6)) };
}
