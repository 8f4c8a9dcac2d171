/** The secant schemes of Berbenni (2021) and Masson et al. (2020). */

import { homogenize } from '../../src';
import {
  checksOf,
  closedForm,
  notReproduced,
  ofLargest,
  printed,
} from '../../verify/support/record';
import { expectClose } from '../support/helpers';
import {
  bothStressesOf,
  columns,
  converged,
  elastic,
  follow,
  held,
  integrate,
  isochoric,
  mix,
  norton,
  ramps,
  setC1,
  setG,
  setH,
  stressOf,
} from '../support/mean-field';

const berbenni = checksOf('berbenni2021', 'Modified secant');
const masson = checksOf('masson2020', 'Modified secant');
const forms = [
  ['interaction', berbenni],
  ['internal-variables', masson],
] as const;
const withMoment = (result, row) => [
  ...bothStressesOf(0)(result, row),
  result.phases.m.scalars.secondMoment?.[row],
];

notReproduced({
  paper: 'masson2020',
  method: 'Modified secant',
  quantity: 'The small drop of stress at first yield',
  reason: 'The stress rises steadily here, and in an independent program.',
});
notReproduced({
  paper: 'berbenni2021',
  method: 'Decoupled Maxwell estimate',
  quantity: 'The overshoot of its curve',
  reason: 'The paper gives no equation for this estimate, and our reading of it cannot overshoot.',
});
notReproduced({
  paper: 'berbenni2021',
  method: 'Variational estimates of Lahellec and Suquet',
  quantity: 'The curves shown for comparison',
  reason: 'The paper plots these estimates but does not describe them.',
});

it('starts with the elastic Mori-Tanaka moduli', async () => {
  const of = (materials): Promise<any> => homogenize({ materials, material: 'c' });
  const [{ engineering }, { stiffness: C }] = [
    await of(mix(...setC1(1), 0.25, 'modified-secant')),
    await of(setG()),
  ];
  berbenni(
    'Elastic moduli of both composites',
    [engineering.E1, (C[0][0] + 2 * C[0][1]) / 3, C[3][3]],
    [100293.2, 11067.26, 3369.718],
    1e-6,
    closedForm,
  );
});

describe.each(forms)('in the %s form', (form, check) => {
  it.each([
    ['modified-secant', 1, [375.66, 583.33, 769.66, 871.61], [1341.81, 744.31]],
    ['modified-secant', 10, [488.05, 573.68, 585.08, 588.51], [909.22, 501.93]],
    ['modified-secant', 100, [501.46, 554.21, 562.86, 565.33], [873.48, 482.15]],
    ['classical-secant', 10, [493.85, 622.1, 660.35, 678.48], [1047.6]],
  ])('%s follows a power law of exponent %d', async (scheme, n, stresses, last) => {
    const path = ramps(0.01, [0.005, 0.01, 0.02, 0.05]);
    const found = await converged(mix(...setC1(n), 0.25, scheme, { form }), path, withMoment, 20);
    check(
      `s11 up to 5 %, ${scheme}, exponent ${n}`,
      columns(found, 3)[0],
      stresses,
      2e-3,
      ofLargest,
    );
    check(
      `The spheres' stress and the second moment there, ${scheme}, exponent ${n}`,
      found.slice(10, 10 + last.length),
      last,
      2e-3,
    );
  });

  const materials = setG('modified-secant', { form });

  it('covers five decades of rate', async () => {
    const found: number[] = [];
    for (const rate of [0.012, 0.12, 1.2, 12, 120, 1200])
      found.push(...(await converged(materials, ramps(rate, [0.12], isochoric), stressOf(0))));
    check(
      'Axial stress at 12 %, from 0.012 to 1200/s',
      found,
      [96.347, 117.866, 160.543, 244.008, 401.942, 643.42],
      2e-3,
    );
  });

  it('follows a cycle', async () => {
    const path = ramps(0.012, [0.024, 0.12, 0.096, 0.072, -0.12, 0], isochoric);
    const [whole, spheres, moment] = columns(await converged(materials, path, withMoment), 3);
    check(
      'Axial stress in a cycle',
      whole,
      [93.339, 96.347, -68.062, -92.22, -96.364, 96.29],
      2e-3,
      ofLargest,
    );
    check(
      'That of the spheres',
      spheres,
      [146.62, 191.55, -21.35, -135.24, -191.96, 190.25],
      2e-3,
      ofLargest,
    );
    check(
      'The second moment',
      moment,
      [128.34, 129.02, 117.11, 128.18, 129.03, 129.0],
      2e-3,
      ofLargest,
    );
  });

  it('goes round a square', async () => {
    const path = [
      { duration: 10, ...isochoric(0.12), g12: 0, g13: 0 },
      { duration: 2, g12: 0.03, g13: 0.03 },
      { duration: 8, g12: 0.15, g13: 0.15 },
      { duration: 10, ...isochoric(0) },
      { duration: 10, g12: 0, g13: 0 },
    ];
    const read = ({ history }, row) => [history.stress[row][0], history.stress[row][3]];
    const [axial, shear] = columns(await converged(materials, path, read), 2);
    check(
      'Axial stress on a non-radial path',
      axial,
      [96.347, 34.247, 0.454, -96.342, -0.456],
      2e-3,
      ofLargest,
    );
    check('Shear stress on it', shear, [0, 53.246, 59.081, 0.306, -59.08], 2e-3, ofLargest);
  });
});

it('loses its fluctuation for a moment after each reversal, unless it is incompressible', async () => {
  const path = ramps(0.012, [0.12, -0.12, 0], isochoric).map((own) => ({
    ...own,
    increments: Math.round(100 * own.duration),
  }));
  const run = async (bulk) => {
    const { history, phases } = await follow(setG('modified-secant', {}, bulk), path);
    const { fluctuation } = phases.m.scalars;
    const ends = history.time.filter(
      (time, k) => time > 1 && !fluctuation[k] !== !fluctuation[k - 1],
    );
    return { ends, steady: fluctuation[3000] };
  };
  const { ends, steady } = await run(1);
  masson('Times between which the fluctuation vanishes', ends, [12.13, 13.23, 32.13, 33.23], 0.05, {
    relativeTo: 'absolute',
  });
  masson('The steady fluctuation', steady, 47.49, 2e-3);
  expect((await run(1e4)).ends).toEqual([]);
});

it.each([
  ['modified-secant', 96.3645],
  ['classical-secant', 107.1405],
  ['maxwell-decoupled', 96.3645],
])('%s reaches its steady stress', async (scheme, expected) => {
  const { history } = await follow(setG(scheme), [
    { duration: 100, increments: 50, ...isochoric(1.2) },
  ]);
  berbenni(`Steady axial stress, ${scheme}`, history.stress[50][0], expected, 1e-4, closedForm);
});

it('has the decoupled estimate of one spring and one dashpot', async () => {
  const omega = Math.sqrt(1 + 1.5 * 0.25);
  const rate = ([stress]) => [
    100293.2 * (0.01 - (0.75 / omega) * 0.01 * (stress / omega / 480) ** 10),
  ];
  const found = await converged(
    mix(...setC1(10), 0.25, 'maxwell-decoupled'),
    ramps(0.01, [0.005, 0.007, 0.02]),
    stressOf(0),
  );
  const expected = [0.5, 0.7, 2].flatMap((time) => integrate(rate, [0], time));
  checksOf('berbenni2021', 'Decoupled Maxwell estimate')(
    's11 through first flow, exponent 10',
    found,
    expected,
    1e-4,
  );
});

describe('two flowing phases', () => {
  it('relax the pressure of swollen spheres, which the classical secant cannot', async () => {
    const path = held({}, [1, 10, 100]);
    const read = (result, row) => withMoment(result, row).slice(1);
    const found = await converged(setH('modified-secant', { swelling: 5e-3 }), path, read, 100);
    masson(
      'Pressure of swollen spheres and second moment, at once',
      found.slice(0, 2),
      [-810.64, 554.05],
      1e-5,
      printed,
    );
    masson(
      'The same after 1, 10 and 100 s',
      found.slice(2),
      [-728.2, 497.7, -480.71, 328.55, -239.13, 163.44],
      1e-4,
      closedForm,
    );
    const { phases, history } = await follow(setH('classical-secant', { swelling: 5e-3 }), path);
    expectClose([phases.i.stress[40][0], 1e6 * history.strain[40][0]], [-810.64, 750], 1e-5);
  });

  const read = ({ history, phases: { m, i } }, row) => [
    m.scalars.vonMises[row],
    i.scalars.vonMises[row],
    m.scalars.secondMoment[row],
    -1e3 * history.strain[row][0],
  ];

  it('creep', async () => {
    const path = held({ s11: -200 / 3, s22: 100 / 3, s33: 100 / 3 }, [100, 500, 5000]);
    const expected = [
      101.37, 92.23, 101.43, 0.4982, 102.98, 83.12, 103.22, 0.7458, 103.3, 81.29, 103.54, 3.4879,
    ];
    masson(
      'Stresses of both phases, second moment and strain in creep',
      (await converged(setH(), path, read)).slice(4),
      expected,
      2e-3,
    );
  });

  it('relax', async () => {
    const found = await converged(setH(), held(isochoric(-0.01334), [0.01, 0.1, 1]), read);
    const expected = [2391.2, 2033.5, 2394.7, 1349.9, 998.8, 1355.4, 646.7, 454.4, 649.6];
    masson('Equivalent stress at the start of relaxation', found[0], 3081.54, 1e-6, printed);
    masson(
      'Stresses of both phases and second moment in relaxation',
      found.slice(4).filter((_, at) => at % 4 < 3),
      expected,
      1e-3,
      ofLargest,
    );
  });
});

it('lets pores grow as in a linear fluid', async () => {
  const materials = mix(
    norton(elastic(1000, 0.3), 300, 1),
    elastic(1, 0),
    { material: 'void', fraction: 0.1 },
    'modified-secant',
  );
  const { strain } = (await follow(materials, held({ s11: 1, s22: 1, s33: 1 }, [10, 20]))).history;
  masson(
    'Growth of pores under pressure',
    strain[30][0] - strain[20][0],
    (10 * 0.1) / (4 * 100 * 0.9),
    1e-6,
    closedForm,
  );
});
