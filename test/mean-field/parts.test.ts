import { join } from 'node:path';
import { run, structure } from '../../src';
import { boxDeck } from '../support/box-mesh';
import { backends, expectClose, refusal, root } from '../support/helpers';
import { elasticResin, glass, plasticResin } from '../support/materials';
import { follow, mix } from '../support/mean-field';

const held = [
  { set: 'x0', x: 0 },
  { set: 'y0', y: 0 },
  { set: 'z0', z: 0 },
];
const deck = boxDeck('hex8', [2, 1, 1], { phase: (x) => (x[0] < 0.5 ? 'a' : 'b') });

async function pull(materials, sections, table = '', options = {}) {
  const steps = [{ increments: 3, displacements: [...held, { set: 'x1', x: 0.03 }] }];
  const files = { 'bar.inp': deck, 'fibres.csv': table };
  const { history } = await structure(
    { materials, mesh: 'bar.inp', sections, steps },
    { threads: 1, files, ...options },
  );
  return history.reactions.x1;
}

const fromTable = [{ set: 'all', material: 'c', orientation: 'fibres.csv' }];
const fibres = (matrix, more) =>
  mix(matrix, glass, { fraction: 0.2, aspect: 10, ...more }, 'mori-tanaka', { tangent: 'soft' });

it.each(backends)('serves at the points of a part (%s)', async (backend) => {
  const materials = mix(plasticResin, glass, 0.2, 'additive');
  const forces = await pull(materials, [{ set: 'all', material: 'c' }], '', { backend });
  const { history } = await follow(materials, [{ increments: 3, e11: 0.03 }]);
  expectClose(
    forces.map(([x]) => x),
    history.stress.map(([x]) => x),
    1e-7,
  );
});

it.each([
  ['element,x,y,z\n2,0,1,1\n1,1,0,0', elasticResin, { axis: [1, 0, 0] }, { axis: [0, 1, 1] }],
  [
    'Element;a11;a22;a33;a12\n1;0,1;0,2;0,7;0\n2;0,4;0,4;0,2;0,3',
    elasticResin,
    { orientation: [0.1, 0.2, 0.7] },
    {
      orientation: [
        [0.4, 0.3, 0],
        [0.3, 0.4, 0],
        [0, 0, 0.2],
      ],
    },
  ],
  [
    'element,a11,a22,a33\n1,0.7,0.3,0\n2,0,0,1',
    plasticResin,
    { orientation: [0.7, 0.3, 0] },
    { axis: [0, 0, 1] },
  ],
])('orients each element by %j', async (table, matrix, first, second) => {
  const each = { ...fibres(matrix, first), d: fibres(matrix, second).c };
  const expected = await pull(each, [
    { set: 'a', material: 'c' },
    { set: 'b', material: 'd' },
  ]);
  const materials = fibres(matrix, { orientation: [1, 0, 0] });
  expectClose(await pull(materials, fromTable, table, { threads: 2 }), expected, 1e-6);
});

it('gives the same bits on one thread and on two', async () => {
  const materials = mix(plasticResin, glass, 0.2, 'modified-secant');
  const sections = [{ set: 'all', material: 'c' }];
  expect(await pull(materials, sections, '', { threads: 2 })).toEqual(
    await pull(materials, sections),
  );
});

it.each([
  ['element,a11,a22,a33\n1,1,0,0', /fibres\.csv: there is no row for element 2/],
  ['element,a11,a22,a33\n1,1,0,0\n1,1,0,0', /line 3: element 1 has a row already/],
  ['element,a11,a22,a33\n1,1,0,0\n2,1,1,0', /line 3: .*adds up to 2/],
  ['element,a11,a22\n1,1,0', /no column a33/],
  ['element,a11,a22,a33,a_12\n1,1,0,0,0', /has a column a_12/],
  ['element,x,y,z\n1,0,0,0\n2,1,0,0', /line 2: the direction is zero/],
])('refuses the table %j', async (table, message) => {
  const materials = fibres(elasticResin, { orientation: [1, 0, 0] });
  expect(await refusal(() => pull(materials, fromTable, table))).toMatch(message);
});

it.each(['mean-field', 'short-fibres', 'polycrystal', 'moulded-part', 'holed-plate', 'ageing'])(
  'runs the example %s',
  async (name) => {
    const { warnings } = await run(join(root, 'examples', name, 'job.yaml'));
    expect(warnings).toEqual([]);
  },
);
