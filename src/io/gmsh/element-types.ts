import type { ElementKind } from '../../mesh/builder';

export interface GmshElementType extends ElementKind {
  /** For the message that refuses it. */
  readonly name?: string;
}

export const gmshElementTypes: Partial<Record<number, GmshElementType>> = {
  15: { dimension: 0, nodes: 1 },
  1: { dimension: 1, nodes: 2 },
  8: { dimension: 1, nodes: 3 },
  2: { dimension: 2, nodes: 3, type: 'tri3' },
  9: { dimension: 2, nodes: 6, type: 'tri6' },
  3: { dimension: 2, nodes: 4, type: 'quad4' },
  16: { dimension: 2, nodes: 8, type: 'quad8' },
  10: { dimension: 2, nodes: 9, name: '9-node quadrangles' },
  4: { dimension: 3, nodes: 4, type: 'tet4' },
  11: { dimension: 3, nodes: 10, type: 'tet10', order: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8] },
  5: { dimension: 3, nodes: 8, type: 'hex8' },
  17: {
    dimension: 3,
    nodes: 20,
    type: 'hex20',
    order: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15],
  },
  6: { dimension: 3, nodes: 6, type: 'wedge6' },
  18: {
    dimension: 3,
    nodes: 15,
    type: 'wedge15',
    order: [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11],
  },
  12: { dimension: 3, nodes: 27, name: '27-node hexahedra' },
  13: { dimension: 3, nodes: 18, name: '18-node prisms' },
  7: { dimension: 3, nodes: 5, name: 'pyramids' },
  14: { dimension: 3, nodes: 14, name: 'pyramids' },
  19: { dimension: 3, nodes: 13, name: 'pyramids' },
};
