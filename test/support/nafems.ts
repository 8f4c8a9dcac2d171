import { structure } from '../../src';
import { boxDeck } from './box-mesh';

const steel = { type: 'elastic', E: 210000, nu: 0.3 } as const;

/** The quarter between two ellipses. x runs outwards, y around and z up; the mesh is finest at D, and at both faces. */
const quarter = ([u, v, w]: number[]) => {
  const [r, angle] = [(u + u * u) / 2, (Math.PI / 4) * (v + v * v)];
  return [
    (2000 + 1250 * r) * Math.cos(angle),
    (1000 + 1750 * r) * Math.sin(angle),
    600 * w - 60 * Math.sin(2 * Math.PI * w),
  ];
};
const symmetry = [
  { set: 'y0', y: 0 },
  { set: 'y1', x: 0 },
];

async function stressAtD(deck: string, input: any, options = {}) {
  const common = {
    materials: { steel },
    mesh: 'a.inp',
    sections: [{ set: 'all', material: 'steel' }],
    monitor: ['D'],
  };
  const { history } = await structure(
    { ...common, ...input },
    { ...options, files: { 'a.inp': deck } },
  );
  return history.stresses!.D[1][1];
}

export const membraneLE1 = (type: any, divisions: number[], options = {}) =>
  stressAtD(
    boxDeck(type, divisions, { map: quarter }),
    {
      plane: 'stress',
      thickness: 100,
      sets: { D: { x: 2000, y: 0 } },
      steps: [{ increments: 1, displacements: symmetry, pressures: [{ set: 'x1', value: -10 }] }],
    },
    options,
  );

export const thickPlateLE10 = (type: any, divisions: number[]) =>
  stressAtD(boxDeck(type, divisions, { map: quarter }), {
    sets: { D: { x: 2000, y: 0, z: 600 }, middle: { within: 'x1', z: 300 } },
    steps: [
      {
        increments: 1,
        displacements: [...symmetry, { set: 'x1', x: 0, y: 0 }, { set: 'middle', z: 0 }],
        pressures: [{ set: 'z1', value: 1 }],
      },
    ],
  });
