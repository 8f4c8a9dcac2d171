import { structure, test as virtualTest } from '../../src';
import { formOf } from '../../src/catalogue/library';
import { Stepper } from '../../src/fe/stepper';
import type { Form } from '../../src/material/forms';
import { initialStep, type Material } from '../../src/material/material';
import { allocatePoints, stateSize } from '../../src/material/points';
import { boxDeck } from './box-mesh';
import { buildMaterial } from './helpers';

export const buildIn = (form: Form | Form['type'], materials, name = 'a', files = {}) =>
  buildMaterial(
    materials,
    formOf(name, (typeof form === 'string' ? { type: form } : form) as Form),
    files,
  );

/** A virgin point after one step. */
export function stepTo(material: Material, strain: number[], step = {}) {
  const point = allocatePoints(material, 1);
  point.strain.set(strain);
  expect(material.update({ ...initialStep, time: 1, dt: 1, ...step }, point)).toBe('converged');
  return point;
}

/** Tests the material `a`. */
export const follow = (materials, path, keys = {}, options = {}) =>
  virtualTest({ materials, material: 'a', path, ...keys }, { threads: 1, ...options });

/** A part of the material `a`, with the residuals of Newton's method in each step. */
export async function load(materials, deck: string, keys, options: any = {}) {
  const residuals = new Map<number, number[]>();
  const onProgress = ({ time, residual }) =>
    void (
      residual !== undefined && residuals.set(time, [...(residuals.get(time) ?? []), residual])
    );
  const result = await structure(
    { materials, mesh: 'part.inp', sections: [{ set: 'all', material: 'a' }], ...keys },
    { threads: 1, onProgress, ...options, files: { 'part.inp': deck, ...options.files } },
  );
  return { ...result, residuals: [...residuals.values()] };
}

/** The order p in the last e' = eᵖ that starts below 0.1 and ends above rounding; 2 if there is none to see. */
export function orderOf(residuals: number[]) {
  const k = residuals.findLastIndex(
    (e, i) => e > 1e-13 && residuals[i - 1] < 0.1 && residuals[i - 1] > 1e-7,
  );
  return k < 0 ? 2 : Math.log(residuals[k]) / Math.log(residuals[k - 1]);
}

export const rollers = (dimension = 3) =>
  [...'xyz'].slice(0, dimension).map((axis) => ({ set: `${axis}0`, [axis]: 0 }));

/** Table 5.3 of Tikarrouchine (2019). */
export const hotMatrix = {
  ...{
    type: 'plastic',
    E: 2680,
    nu: 0.3,
    yield: 15,
    hardening: { type: 'power', K: 365, n: 0.39 },
  },
  flow: { type: 'norton', stress: 180, exponent: 1 / 0.3 },
  ...{ expansion: 95e-6, heatCapacity: 1.8921, conductivity: 0.35 },
};
export const hotGlass = {
  type: 'elastic',
  E: 72000,
  nu: 0.26,
  expansion: 9e-6,
  heatCapacity: 2.0999,
  conductivity: 0.93,
};

/** A cell of two layers normal to x, of which the first takes `share` fifths. */
export const layeredCell = (
  first: string,
  second: string,
  share: number,
  type: any = 'hex8',
  map?,
) => ({
  spec: { type: 'cell', mesh: 'layers.inp', phases: { first, second } },
  files: {
    'layers.inp': boxDeck(type, [5, 1, 1], {
      map,
      phase: ([x]) => (x < share / 5 ? 'first' : 'second'),
    }),
  },
});

export interface ShearLayer {
  elements: number;
  nonlocal?: object;
  /** The height, the width of the weak zone, the speed of the top, and how far and in how many steps it goes. */
  L: number;
  w: number;
  v: number;
  u: number;
  increments: number;
  /** The material of an element, from its polyamide; undefined for glass. */
  composite?: (polyamide: string, y: number) => any;
  /** More keys of the analysis. */
  keys?: object;
}

/** One column of elements in shear, weakened at its foot (Satouri's law). */
export async function shearLayer({
  elements,
  nonlocal,
  L,
  w,
  v,
  u,
  increments,
  composite,
  keys,
}: ShearLayer) {
  const centres = Array.from({ length: elements }, (_, e) => (L * (e + 0.5)) / elements);
  const materials = { glass: { type: 'elastic', E: 72000, nu: 0.22 } };
  const names = centres.map((y, e) => {
    const [factor, law] = y < w ? [1 - 0.1 * (1 - y / w), `weak${e}`] : [1, 'sound'];
    const weakened = {
      yield: 4.76 * factor,
      hardening: { K: 1302.71 * factor },
      flow: { stress: 45.86 * factor },
    };
    materials[law] = { preset: 'pa66-reference', ...weakened, nonlocal };
    const own = composite ? composite(law, y) : law;
    if (typeof own === 'string') return own;
    materials[`with ${law}`] = own;
    return `with ${law}`;
  });
  const sets = [...new Set(names)];
  const deck = boxDeck('quad4', [1, elements], {
    phase: ([, y]) => `set${sets.indexOf(names[Math.floor(y * elements)])}`,
    map: ([x, y]) => [x, L * y, 0],
  });

  // The means of r and D in each element, after each step, also one that was cut.
  const profiles: { time: number; stress: number; r: number[]; D: number[] }[] = [];
  const stepper = Stepper.prototype as any;
  const { commit } = stepper;
  const spy = jest.spyOn(stepper, 'commit').mockImplementation(function (
    this: any,
    time: any,
    length,
  ) {
    const { body, points } = this.system;
    const profile = { time, stress: 0, r: centres.map(() => 0), D: centres.map(() => 0) };
    for (const { index, section, elements: own } of body.blocks)
      for (const [key, name] of Object.entries({ r: 'hardeningVariable', D: 'damage' })) {
        const { state } = section.material;
        const k = state.findIndex((field) => field.name.endsWith(name));
        const [stride, offset] = [stateSize(state), stateSize(state.slice(0, k))];
        for (let p = 0; k >= 0 && p < 4 * own.length; p++)
          profile[key][own[p >> 2]] += points[index].trial[p * stride + offset] / 4;
      }
    profile.stress = [0, 1, 2, 3].reduce(
      (sum, p) => sum + points[0].stress[body.kinematics.size * p + 3] / 4,
      0,
    );
    profiles.push(profile);
    commit.call(this, time, length);
  });
  const displacements = [
    { set: 'all', y: 0 },
    { set: 'y0', x: 0 },
    { set: 'y1', x: u },
  ];
  const result: any = await load(materials, deck, {
    plane: 'strain',
    ...keys,
    sections: sets.map((material, k) => ({ set: `set${k}`, material })),
    steps: [{ duration: u / v, increments, displacements }],
  }).catch((error) => error.result ?? Promise.reject(error));
  spy.mockRestore();

  const rows = profiles.map(({ time, stress, r, D }) => {
    const [far, most] = [r.at(-1)!, Math.max(...r)];
    const width = (r.reduce((sum, x) => sum + x - far, 0) * L) / elements / (most - far);
    return { u: v * time, stress, D: Math.max(...D), farD: D.at(-1)!, r: most, width };
  });
  /** Linearly between the steps. */
  const where = (key: 'u' | 'D', value: number) => {
    const k = rows.findIndex((row) => row[key] >= value - 1e-12);
    const share = (value - rows[k - 1][key]) / (rows[k][key] - rows[k - 1][key]);
    const entries = Object.keys(rows[k]).map((name) => [
      name,
      rows[k - 1][name] + share * (rows[k][name] - rows[k - 1][name]),
    ]);
    return Object.fromEntries(entries) as (typeof rows)[number];
  };
  return { result, rows, where, peak: Math.max(...rows.map(({ stress }) => stress)) };
}
