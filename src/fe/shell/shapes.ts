/** The flat triangle and quadrilateral, tabulated at their quadrature points. */

/** Vectors are [function][2], on the reference coordinates. Edge e runs from node e to the next. */
export interface FacetPoint {
  readonly weight: number;
  readonly value: Float64Array;
  readonly slope: Float64Array;
  /** Fields with a unit line integral along one edge, and none along the others. */
  readonly edgeField: Float64Array;
  /** Slopes of the bubbles that are 1 in the middle of one edge, then of the membrane's. */
  readonly bubbleSlope: Float64Array;
}

export interface FacetShape {
  readonly nodes: number;
  /** Unknowns of the element's own: one on each edge, and two for each bubble of the membrane. */
  readonly internal: number;
  /** Two vectors that span the element's plane, as weights of the nodes. */
  readonly spans: readonly (readonly number[])[];
  /** Factors on the mean of the drilling strain, and on its departure from that. */
  readonly drilling: { readonly mean: number; readonly rest: number };
  /** Both fall to the size of the bending terms as the element gets thin. */
  readonly drillingFades: boolean;
  readonly points: readonly FacetPoint[];
}

function trianglePoint(r: number, s: number): FacetPoint {
  const t = 1 - r - s;
  return {
    weight: 1 / 6,
    value: Float64Array.of(t, r, s),
    slope: Float64Array.of(-1, -1, 1, 0, 0, 1),
    edgeField: Float64Array.of(1 - s, r, -s, r, -s, r - 1),
    bubbleSlope: Float64Array.of(t - r, -r, s, r, -s, t - s).map((x) => 4 * x),
  };
}

function quadrilateralPoint(r: number, s: number): FacetPoint {
  const [left, right, low, high] = [(1 - r) / 2, (1 + r) / 2, (1 - s) / 2, (1 + s) / 2];
  const [across, up] = [(1 - r * r) / 2, (1 - s * s) / 2];
  const halved = (...values: number[]): Float64Array => Float64Array.from(values, (x) => x / 2);
  const edges = [
    -2 * r * low,
    -across,
    up,
    -2 * s * right,
    -2 * r * high,
    across,
    -up,
    -2 * s * left,
  ];
  return {
    weight: 1,
    value: Float64Array.of(left * low, right * low, right * high, left * high),
    slope: halved(-low, -left, low, -right, high, right, -high, left),
    edgeField: halved(low, 0, 0, right, -high, 0, 0, -left),
    bubbleSlope: Float64Array.of(...edges, -2 * r, 0, 0, -2 * s),
  };
}

export const triangle: FacetShape = {
  nodes: 3,
  internal: 3,
  spans: [
    [-1, 1, 0],
    [-1, 0, 1],
  ],
  // At a fold, a drilling rotation is the neighbour's bending. Held too loosely it makes a hinge;
  // held too tightly, by six triangles at a node, it locks a thin shell.
  drilling: { mean: 0.5, rest: 0.5 },
  drillingFades: true,
  points: [trianglePoint(1 / 6, 1 / 6), trianglePoint(2 / 3, 1 / 6), trianglePoint(1 / 6, 2 / 3)],
};

const gauss = [-Math.sqrt(1 / 3), Math.sqrt(1 / 3)];

export const quadrilateral: FacetShape = {
  nodes: 4,
  internal: 8,
  spans: [
    [-1, 1, 1, -1],
    [-1, -1, 1, 1],
  ],
  // The rest only has to leave no mode free.
  drilling: { mean: 1, rest: 0.03 },
  drillingFades: false,
  points: gauss.flatMap((s) => gauss.map((r) => quadrilateralPoint(r, s))),
};
