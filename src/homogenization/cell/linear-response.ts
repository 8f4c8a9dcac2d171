import { InputError } from '../../base/errors';
import { SingularMatrixError } from '../../core/sparse';
import type { Body, Section } from '../../fe/body';
import { createSolver, type LinearSolver } from '../../fe/linear-solver';
import { addScaled, deficientRows, dot, scale } from '../../math/dense';
import { cellSupports } from './domain';

/** A cell with constant, symmetric moduli, solved for every unit macro strain. */
export class LinearResponse {
  /** The effective moduli: the Schur complement on the macro unknowns, for each volume. */
  readonly moduli: Float64Array;
  /** The unknowns under each unit macro strain, end to end. */
  readonly modes: Float64Array;
  readonly solver: LinearSolver;

  constructor(
    readonly body: Body,
    private readonly volume: number,
    moduliOf: (section: Section) => Float64Array,
  ) {
    const { macros, size, nodalSize } = body.kernels;
    const matrix = body.kernels.createMatrix();
    for (const block of body.blocks)
      body.addStiffness(block, moduliOf(block.section), true, matrix);
    this.solver = createSolver(body, matrix);
    try {
      this.solver.factorize(matrix, cellSupports(body).subarray(0, nodalSize), true);
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
      throw new InputError('the cell is singular: a piece near this node can move freely', {
        file: body.mesh.source,
        place: body.describeUnknown(error.unknown),
        remedy: 'Connect it by more than a node or an edge, or remove it',
      });
    }
    this.moduli = new Float64Array(macros * macros);
    this.solver.schurComplement(this.moduli);
    scale(this.moduli, 1 / volume);
    this.modes = new Float64Array(macros * size);
    this.solver.macroModes(this.modes);
    this.requireStiffness(Math.min(...body.sections.map((s) => smallestDiagonal(moduliOf(s)))));
  }

  /** The nodal forces of a stress that is uniform in each section, in its material's axes. */
  forceOf(stressOf: (section: Section) => Float64Array): Float64Array {
    const { body } = this;
    const force = new Float64Array(body.kernels.size);
    for (const block of body.blocks) {
      const uniform = stressOf(block.section);
      const stress = new Float64Array(block.weights.length * uniform.length);
      for (let at = 0; at < stress.length; at += uniform.length) stress.set(uniform, at);
      body.addForce(block, stress, force, new Float64Array(body.kernels.components));
    }
    return force;
  }

  /** The average stress that is left of `force` once the cell has relaxed at zero macro strain. */
  relaxedStress(force: Float64Array): Float64Array {
    const { macros, size } = this.body.kernels;
    // By reciprocity this takes no solve of its own.
    return new Float64Array(macros).map(
      (_, m) => dot(this.modes.subarray(m * size, (m + 1) * size), force) / this.volume,
    );
  }

  /** With pores, a connected mesh can still fail to carry some load across the cell. */
  private requireStiffness(softestPhase: number): void {
    const { kinematics, mesh, kernels } = this.body;
    const n = kernels.macros;
    const shifted = this.moduli.map((x, at) => (at % (n + 1) === 0 ? x - 1e-10 * softestPhase : x));
    const weak = deficientRows(shifted, n, 1e-13).map((row) => kinematics.strainNames[row]);
    if (weak.length > 0)
      throw new InputError(`the cell offers no resistance to ${weak.join(', ')}`, {
        file: mesh.source,
        remedy: 'Its solid must run through the cell in every direction: fill the gaps',
      });
  }
}

function smallestDiagonal(matrix: Float64Array): number {
  const n = Math.sqrt(matrix.length);
  return Math.min(...matrix.filter((_, at) => at % (n + 1) === 0));
}

/** Moves a cell's unknowns to a new macro strain, with the fluctuation following `modes`. */
export function followModes(
  unknowns: Float64Array,
  modes: Float64Array,
  strain: Float64Array,
): void {
  const size = unknowns.length;
  const first = size - strain.length;
  strain.forEach((value, m) => {
    const change = value - unknowns[first + m];
    if (change !== 0)
      addScaled(unknowns, modes.subarray(m * size, (m + 1) * size), change, unknowns);
  });
  unknowns.set(strain, first);
}
