import fc from 'fast-check';
import { homogenize, test as virtualTest } from '../../src';
import { backends, buildMaterial, expectClose, refusal } from '../support/helpers';
import { plasticResin, ply, tangentAndDifferences } from '../support/materials';

const strains = fc.array(
  fc.integer({ min: -500, max: 500 }).map((x) => x * 1.013e-4),
  { minLength: 6, maxLength: 6 },
);
const run = (law, path, backend?) =>
  virtualTest({ materials: { law }, material: 'law', path }, { backend });

describe('elastic', () => {
  it('returns its nine constants, also when given as a stiffness', async () => {
    const { type, ...constants } = ply;
    const first = await homogenize({ materials: { ply }, material: 'ply' });
    const materials = { ply: { type, stiffness: first.stiffness } };
    const second = await homogenize({ materials, material: 'ply' });
    for (const [name, value] of Object.entries(constants))
      expectClose(second.engineering[name], value, 1e-12);
  });

  it('contracts by nu12 and nu13 under tension along 1', async () => {
    const { history } = await run(ply, [{ increments: 1, s11: 140, s13: 4 }]);
    expectClose(history.strain[1], [1e-3, -0.3e-3, -0.25e-3, 0, 1e-3, 0], 1e-12);
  });

  it.each([
    [{ type: 'elastic', E: 1, nu: 0.5 }, 'materials.law.nu: must be below 0.5'],
    [{ type: 'elastic', E: -1, nu: 0.3 }, 'materials.law.E: must be above 0'],
    [{ type: 'elastic', E: 1 }, 'materials.law.nu: this key is missing'],
    [{ ...ply, E: 1 }, 'E and E1 cannot both be given'],
    [{ ...ply, nu23: 1.2 }, 'not positive definite'],
    [{ type: 'elastic', stiffness: new Array(6).fill([1, 2, 3, 4, 5, 6]) }, 'not symmetric'],
    [
      { type: 'elastic', stiffness: new Array(6).fill([1, 1, 1, 1, 1, 1]) },
      'not positive definite',
    ],
  ])('refuses %j', async (law, message) => {
    expect(await refusal(() => run(law, [{ e11: 0.1 }]))).toContain(message);
  });
});

describe('plastic', () => {
  const power = { ...plasticResin, hardening: { type: 'power', K: 60, n: 0.15 } };

  it.each(backends)('follows the closed form through a reversal (%s)', async (backend) => {
    const { history } = await run(
      plasticResin,
      [
        { increments: 3, e11: 0.03 },
        { increments: 2, e11: -0.03 },
      ],
      backend,
    );
    const slope = (3000 * 300) / 3300;
    const peak = 30 + slope * 0.02;
    expectClose(history.stress[3], [peak, 0, 0, 0, 0, 0], 1e-9);
    expectClose(history.stress[5][0], -peak - slope * (0.06 - (2 * peak) / 3000), 1e-9);
  });

  it('follows the power law from barely above yield', async () => {
    for (const s11 of [30.001, 31, 60]) {
      const { history } = await run(power, [{ increments: 1, s11 }]);
      const p = ((s11 - 30) / 60) ** (1 / 0.15);
      expectClose(
        history.strain[1].slice(0, 2),
        [s11 / 3000 + p, (-0.35 * s11) / 3000 - p / 2],
        1e-7,
      );
    }
  });

  it.each([plasticResin, power, { ...plasticResin, hardening: undefined }])(
    'has the tangent of central differences with $hardening',
    async (law) => {
      const material = await buildMaterial({ law }, 'law');
      fc.assert(
        fc.property(strains, strains, (before, strain) => {
          // On the yield surface itself there is a kink.
          fc.pre(strain.some((x, i) => x !== before[i]));
          const [tangent, differences] = tangentAndDifferences(material, [before], strain);
          expectClose(tangent, differences, 1e-6);
        }),
      );
    },
  );
});
