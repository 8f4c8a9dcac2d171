/** Young's modulus along any direction n: 1 / E = σ · S σ, with σ = n ⊗ n. */

import { inverse, quadraticForm } from '../math/dense';
import { indexPairs } from '../math/voigt';
import type { Chart, Curve } from './charts';
import type { Presentation, Scene } from './model';

type Elasticity = NonNullable<Presentation['elasticity']>;
type Modulus = (n: readonly number[]) => number;

/** `rows` says where the stress's components stand, and `section` turns resultants into stresses. */
function modulusOf({ stiffness }: Elasticity, rows: readonly number[], section: number): Modulus {
  const size = stiffness.length;
  const compliance = inverse(Float64Array.from(stiffness.flat()), size);
  return (n) => {
    const stress = new Float64Array(size);
    indexPairs.forEach(([i, j], k) => rows[k] >= 0 && (stress[rows[k]] = n[i] * n[j]));
    return 1 / (quadraticForm(compliance, stress) * section);
  };
}

const solidRows = [0, 1, 2, 3, 4, 5];
const degrees = Array.from({ length: 91 }, (_, i) => 2 * i);

/** In the plane from axis `a` towards axis `b`. */
function curveOf(name: string, modulus: Modulus, a: number, b: number): Curve {
  const y = degrees.map((angle) => {
    const n = [0, 0, 0];
    [n[a], n[b]] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
    return modulus(n);
  });
  return { name, family: name, style: 'line', x: degrees, y };
}

export function modulusChart(elasticity: Elasticity): Chart {
  const { thickness: h } = elasticity;
  const curves = h
    ? [
        curveOf('stretching', modulusOf(elasticity, [0, 1, -1, 2, -1, -1], h), 0, 1),
        curveOf('bending', modulusOf(elasticity, [3, 4, -1, 5, -1, -1], h ** 3 / 12), 0, 1),
      ]
    : indexPairs
        .slice(3)
        .map(([a, b]) =>
          curveOf(`from ${a + 1} to ${b + 1}`, modulusOf(elasticity, solidRows, 1), a, b),
        );
  return {
    title: 'Modulus against direction',
    source: '',
    x: { label: h ? 'Angle from axis 1 (°)' : 'Angle (°)', ticks: [0, 45, 90, 135, 180] },
    y: { label: "Young's modulus" },
    curves,
  };
}

/** The surface at the distance E(n) along each n, of a solid. */
export function modulusScene(elasticity: Elasticity): Scene {
  const modulus = modulusOf(elasticity, solidRows, 1);
  const [rings, around] = [96, 144];
  const [coordinates, values, nodes]: number[][] = [[], [], []];
  for (let i = 0; i <= rings; i++)
    for (let j = 0; j < around; j++) {
      const [theta, phi] = [(Math.PI * i) / rings, (2 * Math.PI * j) / around];
      const n = [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
      const E = modulus(n);
      values.push(E);
      coordinates.push(...n.map((x) => E * x));
      const [here, next] = [i * around + j, i * around + ((j + 1) % around)];
      if (i < rings) nodes.push(here, here + around, next + around, next);
    }
  const field = { name: 'E', components: [], nodal: true, values: Float32Array.from(values) };
  return {
    title: 'Directional modulus',
    body: {
      dimension: 2,
      coordinates: Float64Array.from(coordinates),
      blocks: [{ type: 'quad4', nodes: Int32Array.from(nodes) }],
    },
    frames: [{ label: '', fields: [field] }],
  };
}
