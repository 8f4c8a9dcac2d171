import { askPeer, glass, hasModule, resin, simcoonPhases } from '../bench/peers/mean-field';
import { homogenize } from '../src';
import { elasticResin } from '../test/support/materials';
import { follow, mix } from '../test/support/mean-field';
import { checksOf, ofLargest } from './support/record';

const agrees = checksOf('others', 'Mean-field schemes');

const [withSimcoon, withHomopy] = (['simcoon', 'homopy'] as const).map((name) =>
  hasModule(name) ? it : it.skip,
);
const stiffnessOf = async (scheme, aspect) =>
  (
    await homogenize({
      materials: mix(elasticResin, glass, { fraction: 0.2, aspect }, scheme),
      material: 'c',
    })
  ).stiffness.flat();

withHomopy.each([2, 30])("has homopy's Mori-Tanaka stiffness for the aspect %d", async (aspect) => {
  const peer = askPeer('homopy', {
    matrix: [3000, 0.35],
    fibre: [72000, 0.22],
    fraction: 0.2,
    aspect,
  });
  agrees(
    `homopy's Mori-Tanaka stiffness, aspect ${aspect}`,
    await stiffnessOf('mori-tanaka', aspect),
    (peer as any).flat(),
    1e-8,
    ofLargest,
  );
});

withSimcoon.each([
  ['mori-tanaka', 0.3],
  ['mori-tanaka', 5],
  ['self-consistent', 1],
  ['self-consistent', 5],
])("has simcoon's %s stiffness for the aspect %d", async (scheme, aspect) => {
  const peer = askPeer('stiffness', { scheme, phases: simcoonPhases(aspect, false), points: 100 });
  agrees(
    `simcoon's ${scheme} stiffness, aspect ${aspect}`,
    await stiffnessOf(scheme, aspect),
    (peer as any).flat(),
    1e-5,
    ofLargest,
  );
});

withSimcoon("follows simcoon's incremental Mori-Tanaka curve", async () => {
  const peer: any = askPeer('tension', {
    phases: simcoonPhases(1, true),
    points: 20,
    strain: 0.04,
    steps: 200,
  });
  const { history } = await follow(mix(resin, glass, 0.2, 'mori-tanaka'), [
    { increments: 200, e11: 0.04 },
  ]);
  checksOf('tikarrouchine2019', 'Incremental Mori-Tanaka')(
    's11 at 4 % of spheres in a plastic resin, against simcoon',
    history.stress[200][0],
    peer.stress,
    5e-3,
  );
});
