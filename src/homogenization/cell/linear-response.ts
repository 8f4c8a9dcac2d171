import { InputError } from '../../base/errors';
import { nothing } from '../../core/iterative';
import { NoConvergenceError, SingularMatrixError } from '../../core/sparse';
import type { Body, Section } from '../../fe/body';
import { createStiffness } from '../../fe/body-system';
import type { Stiffness } from '../../fe/stiffness';
import { addScaled, deficientRows, scale } from '../../math/dense';
import { cellSupports } from './domain';

type BySection = (section: Section) => Float64Array;

/** For an iterative solver: local fields to this, and effective properties to its square. */
const accuracy = { modes: 3e-5, loads: 3e-5 };

/** A cell with constant, symmetric moduli, solved for every unit macro strain. */
export class LinearResponse {
  /** The effective moduli: the Schur complement on the macro unknowns, for each volume. */
  readonly moduli: Float64Array;
  /** The unknowns under each unit macro strain, end to end. */
  readonly modes: Float64Array;
  /** The unknowns that the eigenstress causes at zero macro strain. */
  readonly relaxation: Float64Array;
  /** The average that is then left of the eigenstress. */
  readonly relaxedStress: Float64Array;
  readonly stiffness: Stiffness;
  readonly supports: Uint8Array;

  /** The eigenstress is uniform in each section, in its material's axes. */
  constructor(
    readonly body: Body,
    volume: number,
    moduliOf: BySection,
    eigenstressOf?: BySection,
  ) {
    const { macros, size, nodalSize } = body.kernels;
    this.stiffness = createStiffness(body, (block) => moduliOf(block.section), true);
    this.supports = cellSupports(body);
    this.moduli = new Float64Array(macros * macros);
    this.modes = new Float64Array(macros * size);
    const isLoaded = eigenstressOf && body.sections.some((s) => eigenstressOf(s).some(Boolean));
    this.relaxation = isLoaded ? forceOf(body, eigenstressOf) : new Float64Array(size);

    const loads = isLoaded ? this.relaxation : nothing;
    const wanted = { modes: this.modes, schurComplement: this.moduli, loads };
    try {
      this.stiffness.condense(this.supports, wanted, accuracy);
    } catch (error) {
      throw explained(error, body);
    }
    scale(this.moduli, 1 / volume);
    this.relaxedStress = scale(this.relaxation.slice(nodalSize), 1 / volume);
    this.relaxation.fill(0, nodalSize);

    const softest = Math.min(...body.sections.map((s) => smallestDiagonal(moduliOf(s))));
    const noise = this.stiffness.method.name === 'direct' ? 1e-10 : 1e-7;
    requireStiffness(this.moduli, noise * softest, body.kinematics.strainNames, body.mesh.source);
  }
}

export function forceOf(body: Body, stressOf: BySection): Float64Array {
  const force = new Float64Array(body.kernels.size);
  for (const block of body.blocks) {
    const uniform = stressOf(block.section);
    const stress = new Float64Array(block.weights.length * uniform.length);
    for (let at = 0; at < stress.length; at++) stress[at] = uniform[at % uniform.length];
    body.addForce(block, stress, force, new Float64Array(body.kernels.components));
  }
  return force;
}

function explained(error: unknown, body: Body): unknown {
  if (error instanceof NoConvergenceError) return notConverged(body.mesh.source);
  if (!(error instanceof SingularMatrixError)) return error;
  return new InputError('the cell is singular: a piece near this node can move freely', {
    file: body.mesh.source,
    place: body.describeUnknown(error.unknown),
    remedy: 'Connect it by more than a node or an edge, or remove it',
  });
}

export function notConverged(file: string): InputError {
  return new InputError('the iterative solver does not converge on this cell', {
    file,
    remedy: 'Lower its contrast or its Poisson\'s ratios, or choose "solver: direct"',
  });
}

/** With pores, a connected solid can still fail to carry some load across the cell. */
export function requireStiffness(
  moduli: Float64Array,
  noise: number,
  strainNames: readonly string[],
  file: string,
): void {
  const n = strainNames.length;
  const shifted = moduli.map((x, at) => (at % (n + 1) === 0 ? x - noise : x));
  const weak = deficientRows(shifted, n, 1e-13).map((row) => strainNames[row]);
  if (weak.length > 0)
    throw new InputError(`the cell offers no resistance to ${weak.join(', ')}`, {
      file,
      remedy: 'Its solid must run through the cell in every direction: fill the gaps',
    });
}

export function smallestDiagonal(matrix: Float64Array): number {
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
