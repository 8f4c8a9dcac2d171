/** In the order of `ElementType` in native/core/element/reference_element.hpp. */
export const elementTypes = [
  'tri3',
  'tri6',
  'quad4',
  'quad8',
  'tet4',
  'tet10',
  'hex8',
  'hex20',
  'wedge6',
  'wedge15',
] as const;

/** Nodes are numbered as in Abaqus: corners first, then the middles of the edges. */
export type ElementType = (typeof elementTypes)[number];

export interface ElementShape {
  readonly dimension: 2 | 3;
  readonly nodes: number;
  readonly corners: number;
  /** Quadrature points. */
  readonly points: number;
}

export const elementShapes: Readonly<Record<ElementType, ElementShape>> = {
  tri3: { dimension: 2, nodes: 3, corners: 3, points: 1 },
  tri6: { dimension: 2, nodes: 6, corners: 3, points: 3 },
  quad4: { dimension: 2, nodes: 4, corners: 4, points: 4 },
  quad8: { dimension: 2, nodes: 8, corners: 4, points: 9 },
  tet4: { dimension: 3, nodes: 4, corners: 4, points: 1 },
  tet10: { dimension: 3, nodes: 10, corners: 4, points: 4 },
  hex8: { dimension: 3, nodes: 8, corners: 8, points: 8 },
  hex20: { dimension: 3, nodes: 20, corners: 8, points: 27 },
  wedge6: { dimension: 3, nodes: 6, corners: 6, points: 6 },
  wedge15: { dimension: 3, nodes: 15, corners: 6, points: 18 },
};
