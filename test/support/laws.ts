import { presets } from '../../src/catalogue/presets';
import { glass, plasticResin, ply } from './materials';

const backStresses = [{ C: 2000, gamma: 100 }, { C: 300 }];
const viscous = { type: 'norton', stress: 40, exponent: 6 };
const weakest = presets['flax-epoxy-ply'].spec.stiffness.map((row) => row.map((x) => x / 10));

/** What the laminate below is made of. */
export const parts = { glass, matrix: { preset: 'pa66' }, yarn: { preset: 'glass-pa66-yarn' } };

/** Every law, with each option that takes a path of its own through the code. */
export const laws = {
  'linear hardening': plasticResin,
  'Prager hardening': { ...plasticResin, kinematic: [{ C: 500 }] },
  'Voce and Chaboche': {
    ...plasticResin,
    hardening: { type: 'voce', Q: 20, b: 80, H: 50 },
    kinematic: backStresses,
  },
  'tabulated hardening': {
    ...plasticResin,
    hardening: { type: 'table', p: [0.001, 0.004, 0.01], R: [8, 12, 13] },
  },
  'Norton flow': { preset: 'polymer-thermal', kinematic: backStresses },
  'Perzyna flow': {
    preset: 'polymer-thermal',
    flow: { type: 'perzyna', exponent: 10, rate: 3e-4 },
  },
  'pure power flow': { ...plasticResin, yield: 0, hardening: undefined, flow: viscous },
  'anisotropic Prony': {
    ...ply,
    type: 'viscoelastic',
    prony: [
      { tau: 0.01, ratio: 0.2 },
      { tau: 1, stiffness: weakest },
      { tau: 5, K: 500 },
    ],
    shift: { C1: 17, C2: 50, reference: 295 },
  },
  'Prony with flow': { preset: 'polymer-prony', yield: 10, kinematic: backStresses },
  polyamide: { preset: 'pa66' },
  'asymmetric polyamide': { preset: 'pa66-reference', asymmetry: 1.3 },
  'polyamide without damage': { preset: 'pa66', damage: null, asymmetry: 1.2 },
  'damage without viscosity': { preset: 'polymer-damage', flow: null, damage: { S: 0.5, beta: 1 } },
  'flow at the apex': {
    preset: 'pa66',
    asymmetry: 2.4,
    yield: 1,
    flow: { stress: 2 },
    damage: { beta: 0 },
  },
  microcrack: { preset: 'glass-pa66-yarn' },
  'microcrack without slip': { preset: 'flax-epoxy-ply', a22: 0, a12: 0, crack: [100, 1, 100] },
  'microcrack that only shears': { preset: 'flax-epoxy-ply', a22: 0 },
  'creep and damage': { preset: 'polycarbonate', yield: 15, creep: { activation: 6000 } },
  orthotropic: { preset: 'carbon-polycarbonate', damage: { weights: new Array(9).fill(10) } },
  'published orthotropic': { preset: 'carbon-polycarbonate' },
  'cubic crystal': { preset: 'steel-316l' },
  'hexagonal crystal': { preset: 'zircaloy-4', slip: { prismatic: { drag: 20 } } },
  venu: { preset: 'pa66-venu', rate: 0.01 },
  'venu at the local rate': { preset: 'pa66-venu', rate: 'local' },
  laminate: {
    type: 'laminate',
    layers: [
      { material: 'matrix', thickness: 3 },
      { material: 'glass' },
      { material: 'yarn', angle: 30 },
    ],
  },
};
