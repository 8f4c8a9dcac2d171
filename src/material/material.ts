/** The one interface behind which laws, cells, mean-field schemes and reduced models stand. */

import type { MeshFields } from '../mesh/fields';
import type { Frames } from './frames';
import type { Kinematics } from './kinematics';
import type { Rheology } from './rheology';

/** What an expensive material may do to save work while its caller iterates. */
export interface Economy {
  /**
   * Each run of this many points is alike, and always updated together, so it may share work.
   * Infinity means that the batch is the only one, so work may be kept from call to call.
   */
  readonly group: number;
  /** The relative error that is accepted in its local fields; that of its stress is far less. */
  readonly tolerance?: number;
}

/** One increment, from the committed state to the end of the step. */
export interface Step {
  /** At the end of the step. */
  readonly time: number;
  readonly dt: number;
  /** Absolute, at the end of the step, and the same at all points. */
  readonly temperature: number;
  /** Since the stress-free state. */
  readonly temperatureChange: number;
  /**
   * The caller is iterating and will call again until it is told `converged`. A material that
   * iterates itself may then stop early, so that both scales converge together.
   * @internal
   */
  readonly iterating: boolean;
  /** @internal */
  readonly economy?: Economy;
  /** φ, the same at all points, if a nonlocal field acts on them. @internal */
  readonly nonlocalField?: number;
  /** Heat is neither stored nor made by the material. @internal */
  readonly steady?: boolean;
}

/** The step of no length with which every history starts. */
export const initialStep: Step = {
  time: 0,
  dt: 0,
  temperature: 293.15,
  temperatureChange: 0,
  iterating: false,
};

/** `provisional` is allowed only while `step.iterating`; `failed` asks for a shorter step. */
export type Outcome = 'converged' | 'provisional' | 'failed';

export function worseOf(a: Outcome, b: Outcome): Outcome {
  return a === 'converged' || b === 'failed' ? b : a;
}

/** A batch of points. Every array is [point][component], in the material's own axes. */
export interface Points {
  readonly count: number;
  /** Total, at the end of the step. */
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  /** d stress / d strain by rows, consistent with the update. Absent if the caller needs none. */
  readonly tangent?: Float64Array;
  /** The state at the start of the step, which an update never changes. */
  readonly committed: Float64Array;
  /**
   * Receives the state at the end of the step. On entry it holds what the last update left, or a
   * copy of `committed`; that may serve as a first guess, and as nothing more.
   */
  readonly trial: Float64Array;
}

export interface StateField {
  readonly name: string;
  readonly size: number;
  /** Names for output, where there are several components. */
  readonly components?: readonly string[];
  /** Zeros by default. */
  readonly initial?: readonly number[];
  /** Of no meaning to users, and left out of their output. */
  readonly internal?: boolean;
  /** One number, whose growth can make the material soften. */
  readonly softens?: boolean;
}

/** The linear response of the virgin material. Matrices are by rows. */
export interface Properties {
  readonly stiffness: Float64Array;
  /** A strain (6) for each degree. */
  readonly expansion?: Float64Array;
  readonly conductivity?: Float64Array;
  /** Per volume. */
  readonly heatCapacity?: number;
  readonly density?: number;
}

/** Why elements may lock: `flow` that keeps the volume, or `elastic` near-incompressibility. */
export type Incompressibility = 'none' | 'flow' | 'elastic';

export interface Constituent {
  readonly name: string;
  /** Of the whole volume, pores included. */
  readonly fraction: number;
  /** Absent for pores. */
  readonly material?: Material;
  /** Volume averages in the composite's axes, from which bounds follow. */
  meanStiffness(): Float64Array;
  meanCompliance(): Float64Array;
}

/** For each point, per volume: the free energy at the end of a step, and what the step dissipated. */
export interface Energies {
  readonly stored: Float64Array;
  readonly dissipated: Float64Array;
  /** Heat that the step released, besides dissipation and the effect of thermal expansion. */
  readonly latent?: Float64Array;
  /** Of a material that follows its own temperature: internal energy less free energy. */
  readonly thermal?: Float64Array;
}

/** How a batch of points couples to a scalar field that acts on it: temperature, or a nonlocal field. */
export interface Coupling {
  /** What the field's own equation gets from each point; see `HeatedMaterial` and `Nonlocality`. */
  readonly source: Float64Array;
  /** Derivatives, as [point] and [point][component]. */
  readonly sourceByField: Float64Array;
  readonly sourceByStrain: Float64Array;
  readonly stressByField: Float64Array;
}

export interface Heat extends Coupling {
  /** The share of the entropy that stress carries, s = ⟨α : σ⟩. */
  readonly entropy: Float64Array;
}

/**
 * The heat that a step makes, per volume, is source + T s⁰ − c ΔT, with s⁰ the entropy at its start.
 * So the source is dissipation and latent heat, less T s, and needs no further state.
 */
export interface HeatedMaterial extends Material {
  /** `update`, for points with room for their tangents. */
  updateWithHeat(step: Step, points: Points, heat: Heat): Outcome;
}

/** Ties a law's variable z to a field φ, by the energy (gradient |∇φ|² + modulus (z − φ)²) / 2. */
export interface Nonlocality {
  readonly gradient: number;
  readonly modulus: number;
  /** The place of z in the state. */
  readonly offset: number;
  /** Of the last point that was updated, with z − φ as the source. */
  readonly last: Coupling;
}

/** Points of one phase inside a composite, at the end of a step. A phase may have several. */
export interface PhasePoints {
  readonly name: string;
  readonly material: Material;
  readonly points: Points;
  /** The share of each point in the composite's volume. */
  readonly weights: Float64Array;
  /** The material's axes, where they are not the composite's. */
  readonly frames?: Frames;
  /** Of the composite's mesh, each with the same number of these points, in order. */
  readonly elements?: ArrayLike<number>;
  /** For each point, a number that it shares with the rest of its connected piece of the phase. */
  pieces?(): Int32Array;
}

/** The chance that the ends of a segment, thrown at random, lie in two given phases. */
export interface TwoPointProbability {
  readonly distance: readonly number[];
  readonly phases: readonly string[];
  /** As [distance][phase at one end][phase at the other]. */
  readonly probability: number[][][];
}

/** What a composite can tell about its inside. */
export interface Microstructure {
  readonly constituents: readonly Constituent[];
  /** How it was modelled, for the result file. */
  readonly description: Readonly<Record<string, unknown>>;
  /** Local fields of the virgin, elastic composite under an average strain. */
  elasticFields?(strain: Float64Array): MeshFields;
  /** Local fields at a point whose update has converged and is not yet committed. */
  readonly localFields?: (step: Step, points: Points, point: number) => MeshFields;
  /** The phases at such a point. Their arrays hold until the composite is used again. */
  readonly phasePoints?: (step: Step, points: Points, point: number) => readonly PhasePoints[];
  twoPointProbability?(distances: readonly number[]): TwoPointProbability | undefined;
}

/**
 * A material holds no history. The caller owns the state, as flat arrays, so committing, rolling
 * back, storing and nesting need no code in any material.
 */
export interface Material {
  readonly kinematics: Kinematics;
  /** It has no state and one constant tangent, so a caller may assemble it once. */
  readonly linear: boolean;
  /** Whether the tangent always is; this chooses between Cholesky and LU. */
  readonly symmetric: boolean;
  /** One update costs so much that a part's points are worth spreading over workers. */
  readonly expensive: boolean;
  readonly incompressibility: Incompressibility;
  /** What the state of one point consists of, in order. */
  readonly state: readonly StateField[];
  readonly microstructure?: Microstructure;
  readonly rheology?: Rheology;
  /** A law that has no small-strain form: only `properties` and `atFiniteStrain` serve. */
  readonly needsFiniteStrain?: boolean;
  /** Of a law. Without `Step.nonlocalField`, it acts as in a uniform state. */
  readonly nonlocality?: Nonlocality;
  /** A composite that solves for the nonlocal field of its phases itself. */
  readonly resolvesNonlocality?: boolean;
  properties(): Properties;
  update(step: Step, points: Points): Outcome;
  /**
   * Of points whose update has converged and is not yet committed. Energies follow from the two
   * states, and so take no room in them. Undefined if the material, or a phase, knows none.
   */
  energies?(step: Step, points: Points): Energies | undefined;
  /** Forms that it can give better than `inForm` could derive them. */
  atFiniteStrain?(warn: (message: string) => void): Material;
  withHeat?(warn: (message: string) => void): HeatedMaterial | undefined;
}
