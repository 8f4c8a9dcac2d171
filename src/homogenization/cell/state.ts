import type { StateField } from '../../material/material';
import { initialState, stateSize } from '../../material/points';
import { heatSizeOf } from './cell-heat';
import type { CellProblem } from './nonlinear-cell';

/** Views of the state of the cell at one macro point. */
export interface CellState {
  /** The fluctuation and then the macro strain. */
  readonly unknowns: Float64Array;
  /** The last linearization: how the unknowns and the stress follow the macro strain, and where. */
  readonly modes: Float64Array;
  readonly tangent: Float64Array;
  readonly linearizedAt: Float64Array;
  /** 1 once those three hold anything. */
  readonly isLinearized: Float64Array;
  /** The last stress; and the time and length of its step, if the cell had converged. */
  readonly stress: Float64Array;
  readonly convergedAt: Float64Array;
  /** See `Newton`. */
  readonly peakScale: Float64Array;
  readonly isUnstable: Float64Array;
  /** See `CellHeat`; empty without it. */
  readonly heat: Float64Array;
  /** The state of the phases, for each block. */
  readonly blocks: readonly Float64Array[];
}

/** Lays out the state of a cell in the flat array that its caller owns. */
export class CellStateLayout {
  readonly fields: readonly StateField[];

  constructor({ body, heated }: Pick<CellProblem, 'body' | 'heated'>) {
    const { size, macros } = body.kernels;
    const own = {
      unknowns: size,
      modes: macros * size,
      tangent: macros * macros,
      linearizedAt: macros,
      isLinearized: 1,
      stress: macros,
      convergedAt: 2,
      peakScale: body.kinematics.fields.length + 1,
      isUnstable: 1,
      heat: heated ? heatSizeOf(body) : 0,
    };
    const phases = body.blocks.map(({ section, weights, type }): StateField => {
      const { state } = heated?.get(section.material) ?? section.material;
      const startsAtZero = state.every((field) => !field.initial);
      return {
        name: `${section.name} ${type}`,
        size: weights.length * stateSize(state),
        initial: startsAtZero ? undefined : [...initialState(state, weights.length)],
      };
    });
    this.fields = [...Object.entries(own).map(([name, size]) => ({ name, size })), ...phases].map(
      (field) => ({ ...field, internal: true }),
    );
  }

  view(state: Float64Array): CellState {
    let end = 0;
    const views = this.fields.map(({ size }) => state.subarray(end, (end += size)));
    const [unknowns, modes, tangent, linearizedAt, isLinearized, stress, convergedAt, peakScale] =
      views;
    const own = { unknowns, modes, tangent, linearizedAt, isLinearized, stress, convergedAt };
    return { ...own, peakScale, isUnstable: views[8], heat: views[9], blocks: views.slice(10) };
  }
}
