/** Published parameter sets, in MPa, mm, s and K. */

import type * as z from 'zod';
import type { lawTypes } from '../material/laws';

type LawSpec = z.input<(typeof lawTypes)[number]['schema']>;

export interface Preset {
  readonly summary: string;
  readonly source: string;
  readonly spec: LawSpec;
}

const praud =
  'Praud (2018), "Modélisation multi-échelle des composites tissés à matrice thermoplastique"';
const satouri = 'Satouri (2023), "Modélisation hygro-mécanique non locale de l\'endommagement"';
const tikarrouchine =
  'Tikarrouchine (2019), "Simulation multi-échelles par EF² de structures composites périodiques"';
const terada =
  'Terada et al. (2014), "Applicability of micro-macro decoupling scheme to two-scale analysis of fiber-reinforced plastics"';
const mareau =
  'Mareau and Berbenni (2015), "An affine formulation for the self-consistent modeling of elasto-viscoplastic heterogeneous materials"';

type Flow = Pick<Extract<LawSpec, { type: 'plastic' }>, 'yield' | 'hardening' | 'flow'>;

/** The theses write the flow stress as R0 + K rⁿ + H (dr/dt)^m. */
function powerLaws([R0, K, n, H, m]: readonly number[]): Flow {
  return {
    yield: R0,
    hardening: { type: 'power', K, n },
    flow: { type: 'norton', stress: H, exponent: 1 / m },
  };
}

function polyamide(
  summary: string,
  [E, ...moduli]: readonly number[],
  flow: readonly number[],
  [S, beta, asymmetry = 1]: readonly number[],
  times: readonly number[] = [0.8, 8, 80, 800],
): Preset {
  const branches = moduli.map((E, i) => ({ E, eta: E * times[i] }));
  const elastic = { type: 'viscoplastic-damage', E, nu: 0.3, heatCapacity: 1.8921 } as const;
  const spec = { ...elastic, ...powerLaws(flow), branches, damage: { S, beta }, asymmetry };
  return { summary: `Polyamide 66 at ${summary}`, source: satouri, spec };
}

/** An orthotropic stiffness from C11, C22, C33, C12, C13, C23, G12, G13, G23. */
function orthotropic(...c: number[]): number[][] {
  return Array.from({ length: 6 }, (_, i) =>
    Array.from({ length: 6 }, (_, j) =>
      i === j ? c[i < 3 ? i : i + 3] : i < 3 && j < 3 ? c[2 + i + j] : 0,
    ),
  );
}

// prettier-ignore
export const presets = {
  pa66: {
    summary: 'Polyamide 66 at 23 °C and 50 % humidity', source: praud,
    spec: {
      type: 'viscoplastic-damage', E: 2731, nu: 0.3, ...powerLaws([4.86, 1304.33, 0.674, 47.35, 0.068]),
      branches: [{ E: 8766, eta: 1395 }, { E: 13754, eta: 165601 }, { E: 15010, eta: 457955 }, { E: 11634, eta: 1307516 }],
      damage: { S: 21.607, beta: -1.105 }, heatCapacity: 1.8346, density: 1.12e-9,
    },
  },
  'pa66-reference': polyamide('50 % humidity, the set of the nonlocal studies',
    [2731, 9751.44, 19125.64, 30855.24, 6771.25], [4.76, 1302.71, 0.8, 45.86, 0.07], [20.03, -0.86], [0.36, 6.72, 6.38, 128.49]),
  'pa66-rh0': polyamide('0 % humidity (a poor fit: it is brittle)',
    [3588.99, 37935.58, 18202.36, 46065.55, 17947.79], [20.2, 515.4, 0.33, 67.52, 0.07], [8.87, -2.77]),
  'pa66-rh25': polyamide('25 % humidity (a poor fit: it is brittle)',
    [3577.91, 17702.06, 13626.63, 31916.05, 6454.42], [13.89, 782.34, 0.48, 59.83, 0.09], [7.22, -2.09]),
  'pa66-rh50': polyamide('50 % humidity',
    [1452.46, 18025.02, 2350.54, 17975.7, 63073.45], [8.77, 772.68, 0.59, 44.67, 0.16], [13.6, -1.28]),
  'pa66-rh65': polyamide('65 % humidity',
    [1088.5, 12116.62, 2375.67, 16002.66, 67036.98], [11.86, 703.76, 0.67, 36.73, 0.22], [16.57, -1.02]),
  'pa66-rh80': polyamide('80 % humidity',
    [918.8, 9104.26, 2400.77, 10611.56, 156679.06], [14.08, 450.21, 0.6, 33.51, 0.26], [6.02, -1.56]),
  'pa66-rh50-asymmetric': polyamide('50 % humidity, fitted with tension-torsion too',
    [988.95, 36396.15, 5765.97, 5924.76, 83879.34], [17.04, 996.82, 0.76, 24.82, 0.37], [26.78, -0.83, 1.05]),
  'pa66-rh65-asymmetric': polyamide('65 % humidity, fitted with tension-torsion too',
    [868.12, 12325.03, 2143.08, 19865.37, 131788.15], [15.7, 566.07, 0.71, 21.02, 0.48], [16.89, -0.81, 1]),
  'polymer-damage': {
    summary: 'A viscoplastic matrix with ductile damage', source: tikarrouchine,
    spec: { type: 'viscoplastic-damage', E: 1680, nu: 0.3, ...powerLaws([10, 365, 0.39, 180, 0.3]), damage: { S: 6, beta: -1.7 } },
  },
  'polymer-thermal': {
    summary: 'A viscoplastic matrix with thermal constants', source: tikarrouchine,
    spec: {
      type: 'plastic', E: 2680, nu: 0.3, ...powerLaws([15, 365, 0.39, 180, 0.3]),
      expansion: 95e-6, conductivity: 0.35, heatCapacity: 1.8921, density: 1.19e-9,
    },
  },
  glass: {
    summary: 'Glass with thermal constants', source: tikarrouchine,
    spec: { type: 'elastic', E: 72000, nu: 0.26, expansion: 9e-6, conductivity: 0.93, heatCapacity: 2.0999, density: 2.53e-9 },
  },
  'glass-pa66-yarn': {
    summary: 'A yarn of 85 % glass in polyamide 66', source: praud,
    spec: {
      type: 'microcrack', stiffness: orthotropic(65822, 23947, 23947, 7041, 7041, 6971, 8661, 8661, 8488),
      R22: 20, R12: 7.5, S: 12.3, beta: 2.75, saturation: 0.025, a22: 3.6, a12: 2.15,
    },
  },
  'flax-epoxy-ply': {
    summary: 'A unidirectional ply of flax in epoxy', source: praud,
    spec: {
      type: 'microcrack', stiffness: orthotropic(21975, 5711, 5711, 2678, 2678, 1942, 2100, 2100, 1885),
      R22: 8, R12: 6, S: 8.54, beta: 3.86, saturation: 0.025, a22: 8.222, a12: 3.054,
    },
  },
  polycarbonate: {
    summary: 'Polycarbonate at 20 °C', source: terada,
    spec: {
      type: 'creep-damage', E: 2500, nu: 0.34, yield: 39.4, hardening: { type: 'voce', Q: 26.57, b: 391.4, H: 579.4 },
      creep: { exponent: 3.223, activation: 7249 }, damage: { d1: 7.272, d2: 0.9296 },
    },
  },
  'carbon-polycarbonate': {
    summary: '50 % carbon fibres along axis 3 in polycarbonate', source: terada,
    spec: {
      type: 'hill-creep-damage', E1: 9048, E2: 9048, E3: 116300, nu12: 0.3106, nu13: 0.02021, nu23: 0.02021,
      G12: 2023, G13: 2797, G23: 2797, yield: [63.13, 63.13, 2851, 24.78, 23.22, 23.22],
      hardening: { type: 'voce', Q: 95.12, b: 504.8, H: 923.1 }, creep: { exponent: 1.165, activation: 5034 },
      damage: { d1: 0.5976, d2: 0.7428, weights: [14.71, 14.71, 1e-10, 5.152, 29.45, 29.45, 12.78, 15.65, 15.65] },
    },
  },
  'pa66-venu': {
    summary: 'Polyamide 66 near its glass transition; give the rate',
    source: 'Anagnostou et al. (2016), "Linearization and implementation of VENU model in small strain theory for polyamide 6.6"',
    spec: {
      type: 'venu', Nc0: 48.6936, Nc1: 572.788, Ns0: 16.1014, Ns1: 18.1213, alpha: 0.08698, beta: 0.949, eta0: 0.2343,
      m: 0.0363, tau: 0.7067, zp0: 5.4599, zp1: 1, chi: 0.7522, shift: { C1: 45.685, C2: 245.06, reference: 298.15 },
      heatCapacity: 1.8921, conductivity: 0.35,
    } as LawSpec,
  },
  'polymer-prony': {
    summary: 'A viscoelastic and viscoplastic matrix',
    source: 'Jung et al., "Improved incrementally affine method for viscoelastic-viscoplastic composite by utilizing an adaptive scheme"',
    spec: {
      type: 'viscoelastic-plastic', E: 2899.8, nu: 0.35, yield: 35, hardening: { type: 'power', K: 150, n: 0.43 },
      flow: { type: 'perzyna', exponent: 5, rate: 150 },
      prony: [
        { G: 157, tau: 0.0021 }, { G: 80, tau: 0.00378 }, { G: 37, tau: 0.0248 },
        { K: 472, tau: 0.007 }, { K: 242, tau: 0.126 }, { K: 111, tau: 0.216 },
      ],
    },
  },
  'metal-cyclic': {
    summary: 'A metal matrix with a back stress',
    source: 'Michel and Suquet (2009), "Nonuniform transformation field analysis"',
    spec: { type: 'plastic', E: 60000, nu: 0.3, yield: 20, flow: { type: 'norton', stress: 100, exponent: 5 }, kinematic: [{ C: 10000, gamma: 1000 }] },
  },
  'steel-316l': {
    summary: 'A crystal of 316L steel', source: mareau,
    spec: {
      type: 'crystal', lattice: 'fcc', stiffness: orthotropic(197e3, 197e3, 197e3, 125e3, 125e3, 125e3, 122e3, 122e3, 122e3),
      slip: { octahedral: { threshold: 40, drag: 12, exponent: 11, Q: 10, B: 3, C: 40000, gamma: 1500 } },
      interaction: { collinear: 12.3, hirth: 0.6, glissile: 1.6, sessile: 1.8 },
    },
  },
  'zircaloy-4': {
    summary: 'A crystal of Zircaloy-4 at 350 °C', source: mareau,
    spec: {
      type: 'crystal', lattice: 'hcp', cOverA: 1.593, expansion: [5.3e-6, 5.3e-6, 1.01e-5],
      stiffness: orthotropic(103.2e3, 103.2e3, 118.3e3, 51.6e3, 46.6e3, 46.6e3, 25.8e3, 23e3, 23e3),
      slip: {
        prismatic: { threshold: 20, drag: 198, exponent: 9.4, C: 22100, gamma: 170 },
        basal: { threshold: 132, drag: 90, exponent: 5.5 },
        pyramidalA: { threshold: 107, drag: 500, exponent: 7.5 },
        pyramidalCA: { threshold: 195, drag: 55, exponent: 11.3, C: 6120, gamma: 170 },
      },
    },
  },
} satisfies Record<string, Preset>;

/** A preset, with any of its law's keys changed. */
export type PresetSpec = { preset: keyof typeof presets } & Record<string, unknown>;
