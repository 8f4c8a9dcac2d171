/** Internal variables by collocation, and ageing (Masson et al., 2020). */

import { buildMaterial, expectClose, refusal } from '../support/helpers';
import { plasticResin, tangentAndDifferences } from '../support/materials';
import {
  bothStressesOf,
  converged,
  elastic,
  follow,
  held,
  integrate,
  mix,
  moduli,
  norton,
  stressOf,
} from '../support/mean-field';
import { checksOf, closedForm, ofLargest } from '../../verify/support/record';

const collocation = checksOf('masson2020', 'Internal variables by collocation');
const aged = checksOf('masson2020', 'Ageing');
const fluid = (k, mu, tau) => ({ type: 'viscoelastic', ...moduli(k, mu), prony: [{ G: mu, tau }] });
const glass = elastic(2e4, 0.2);

it('creeps at the viscous Mori-Tanaka rate long after the last relaxation time', async () => {
  const { history } = await follow(mix(fluid(3000, 1000, 1), glass, 0.2, 'laplace'), [
    { duration: 1e6, increments: 50, g12: 1 },
  ]);
  collocation(
    'Steady shear stress',
    history.stress[50][3],
    (1e-3 * (1 + 1.5 * 0.2)) / 0.8,
    1e-3,
    closedForm,
  );
});

it('has the exact solution for four phases, one of which swells', async () => {
  const inclusions = [
    { material: 'i', fraction: 0.1, swelling: { time: [0, 1], value: [0, 0.01] } },
    { material: 'j', fraction: 0.15 },
    { material: 'void', fraction: 0.05 },
  ];
  const end = (scheme) => {
    const materials = {
      ...mix(fluid(3000, 1000, 1), glass, 0, scheme, { inclusions }),
      j: fluid(8000, 500, 10),
    };
    return converged(materials, [{ e11: 0.02 }, { duration: 2 }], bothStressesOf(0), 100);
  };
  collocation(
    'Four phases with swelling, against the time-domain solution',
    await end('laplace'),
    await end('modified-secant'),
    1e-4,
    { ...closedForm, ...ofLargest },
  );
});

it('has the exact solution for endless fibres that lie askew', async () => {
  const fibres = { fraction: 0.3, shape: 'fibre', axis: [1, 2, 2] };
  const end = (scheme) =>
    converged(
      mix(fluid(3000, 1000, 1), glass, fibres, scheme),
      [{ e11: 0.02 }, { duration: 2 }],
      bothStressesOf(0),
      100,
    );
  expectClose(await end('laplace'), await end('modified-secant'), 1e-4);
});

describe('ageing', () => {
  const ageing = { time: [0, 1], value: [1, 2] };
  const path = held({ e11: 0.01 }, [1]);
  const read = bothStressesOf(0);
  const stiffened = async (m, i, inclusion) =>
    read(await follow(mix(m, i, inclusion, 'mori-tanaka'), path), 20);

  it.each([
    ['a plastic matrix below yield', { type: 'plastic', E: 1000, nu: 0.3, yield: 1e3 }, 1],
    ['an elastic matrix around fibres', elastic(1000, 0.3), 10],
  ])('takes %s to the stiffer composite', async (name, matrix, aspect) => {
    const inclusion = { fraction: 0.2, aspect };
    const found = await converged(
      mix(matrix, glass, inclusion, 'modified-secant', { ageing }),
      path,
      read,
    );
    aged(
      `Stresses after ${name} has doubled its moduli`,
      found.slice(2),
      await stiffened(elastic(2000, 0.3), glass, inclusion),
      1e-4,
      closedForm,
    );
  });

  it('does so for inclusions', async () => {
    const materials = mix(elastic(1000, 0.3), glass, { fraction: 0.2, ageing }, 'modified-secant');
    expectClose(
      read(await follow(materials, path), 20),
      await stiffened(elastic(1000, 0.3), elastic(4e4, 0.2), 0.2),
      1e-8,
    );
  });

  it.each([
    ['modified-secant', norton(moduli(3000, 1000), 40, 3, 0.01), (q) => 0.01 * (q / 40) ** 3],
    ['classical-secant', norton(moduli(3000, 1000), 40, 3, 0.01), (q) => 0.01 * (q / 40) ** 3],
    ['modified-secant', fluid(3000, 1000, 0.5), (q) => q / 1500],
  ])(
    'of moduli and viscosity in equal phases is that of one spring and dashpot (%s, %#)',
    async (scheme, law, flow) => {
      const both = { ...ageing, viscosity: [1, 4] };
      const materials = mix(law, law, { fraction: 0.3, ageing: both }, scheme, { ageing: both });
      const shearOf = ([time, strain]) => 1000 * (1 + time) * (0.03 * time - strain);
      const rate = (y) => [1, (Math.sqrt(3) * flow(Math.sqrt(3) * shearOf(y))) / (1 + 3 * y[0])];
      const found = await converged(materials, [{ g12: 0.03 }], stressOf(3));
      aged(
        `Shear of equal phases of type ${law.type}, ${scheme}`,
        found,
        shearOf(integrate(rate, [0, 0], 1)),
        1e-4,
      );
    },
  );

  it('has the tangent that differences give', async () => {
    const table = { time: [0, 3], value: [1, 3], viscosity: [1, 2] };
    const materials = mix(
      norton(elastic(3000, 0.3), 40, 3, 0.01),
      plasticResin,
      { fraction: 0.3, ageing: table },
      'classical-secant',
      { ageing: table },
    );
    const strain = [0.02, -0.008, -0.005, 0.012, -0.004, 0.006];
    const [found, expected] = tangentAndDifferences(
      await buildMaterial(materials, 'c'),
      [strain],
      strain.map((x) => 2 * x),
    );
    expectClose(found, expected, 1e-5);
  });

  it.each([
    ['additive', { ageing }, /additive does not take this key.*modified-secant/],
    ['modified-secant', { ageing, form: 'internal-variables' }, /needs form: interaction/],
    ['modified-secant', { ageing: { time: [0, 1], viscosity: [1] } }, /viscosity has 1/],
    ['modified-secant', { ageing: { time: [0, 1] } }, /needs a value/],
  ])('is refused by %s with %j', async (scheme, options, message) => {
    expect(
      await refusal(() => buildMaterial(mix(plasticResin, glass, 0.2, scheme, options), 'c')),
    ).toMatch(message);
  });
});
