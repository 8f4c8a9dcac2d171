/** Storage for batches of material points. */

import { initialStep, type Material, type Points, type StateField } from './material';

export function stateSize(state: readonly StateField[]): number {
  return state.reduce((size, field) => size + field.size, 0);
}

export function initialState(state: readonly StateField[], count: number): Float64Array {
  const size = stateSize(state);
  const values = new Float64Array(count * size);
  let offset = 0;
  for (const { initial, size: fieldSize } of state) {
    for (let point = 0; initial && point < count; point++)
      values.set(initial, point * size + offset);
    offset += fieldSize;
  }
  return values;
}

/** Virgin points, with room for their tangents. */
export function allocatePoints(material: Material, count: number): Required<Points> {
  const { size } = material.kinematics;
  return {
    count,
    strain: new Float64Array(count * size),
    stress: new Float64Array(count * size),
    tangent: new Float64Array(count * size * size),
    committed: initialState(material.state, count),
    trial: initialState(material.state, count),
  };
}

/** A run of the points, on the same memory. */
export function slicePoints(points: Points, first: number, count: number): Points {
  const slice = (values: Float64Array): Float64Array => {
    const size = values.length / points.count;
    return values.subarray(first * size, (first + count) * size);
  };
  return {
    count,
    strain: slice(points.strain),
    stress: slice(points.stress),
    tangent: points.tangent && slice(points.tangent),
    committed: slice(points.committed),
    trial: slice(points.trial),
  };
}

/** The one tangent of a linear material. */
export function constantTangent(material: Material): Float64Array {
  const point = allocatePoints(material, 1);
  material.update(initialStep, point);
  return point.tangent;
}
