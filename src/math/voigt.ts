/**
 * Symmetric tensors as six numbers, in the order 11, 22, 33, 12, 13, 23. Strains hold engineering
 * shears and stresses do not, so that their dot product is work.
 */

export const strainNames = ['e11', 'e22', 'e33', 'g12', 'g13', 'g23'] as const;
export const stressNames = ['s11', 's22', 's33', 's12', 's13', 's23'] as const;

/** The tensor indices of each component. */
export const indexPairs: readonly (readonly [number, number])[] = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
];

export function deviator(stress: Float64Array, out: Float64Array): void {
  const mean = (stress[0] + stress[1] + stress[2]) / 3;
  for (let i = 0; i < 3; i++) {
    out[i] = stress[i] - mean;
    out[i + 3] = stress[i + 3];
  }
}

export function vonMises(s: Float64Array): number {
  const a = s[0] - s[1];
  const b = s[1] - s[2];
  const c = s[2] - s[0];
  return Math.sqrt((a * a + b * b + c * c) / 2 + 3 * (s[3] * s[3] + s[4] * s[4] + s[5] * s[5]));
}

/** strain += factor · tensor, for a tensor that is stored like a stress. */
export function addToStrain(strain: Float64Array, tensor: Float64Array, factor: number): void {
  for (let i = 0; i < 3; i++) {
    strain[i] += factor * tensor[i];
    strain[i + 3] += 2 * factor * tensor[i + 3];
  }
}

export function isotropicStress(
  bulk: number,
  shear: number,
  strain: Float64Array,
  out: Float64Array,
): void {
  const lame = (bulk - (2 * shear) / 3) * (strain[0] + strain[1] + strain[2]);
  for (let i = 0; i < 3; i++) {
    out[i] = lame + 2 * shear * strain[i];
    out[i + 3] = shear * strain[i + 3];
  }
}

export function isotropicStiffness(
  bulk: number,
  shear: number,
  out: Float64Array = new Float64Array(36),
): Float64Array {
  for (let i = 0; i < 36; i++) out[i] = 0;
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) out[6 * i + j] = bulk - (2 * shear) / 3;
    out[7 * i] += 2 * shear;
    out[7 * (i + 3)] = shear;
  }
  return out;
}

/** matrix += factor a ⊗ b */
export function addDyad(
  matrix: Float64Array,
  a: Float64Array,
  b: Float64Array,
  factor: number,
): void {
  for (let i = 0; i < 6; i++) for (let j = 0; j < 6; j++) matrix[6 * i + j] += factor * a[i] * b[j];
}

/** The component that holds the tensor entry 3 i + j. */
export const voigtIndex: readonly number[] = [0, 3, 4, 3, 1, 5, 4, 5, 2];

/** Whether each shear is uncoupled from all other components, relative to the diagonal. */
export function isOrthotropic(C: Float64Array, tolerance: number): boolean {
  for (let i = 3; i < 6; i++)
    for (let j = 0; j < i; j++)
      if (Math.abs(C[6 * i + j]) + Math.abs(C[6 * j + i]) > tolerance * Math.abs(C[7 * i]))
        return false;
  return true;
}

/** The deviator of a strain, stored like a stress. */
export function strainDeviator(strain: Float64Array, out: Float64Array): void {
  const mean = (strain[0] + strain[1] + strain[2]) / 3;
  for (let i = 0; i < 3; i++) {
    out[i] = strain[i] - mean;
    out[i + 3] = strain[i + 3] / 2;
  }
}

/** √(2/3 e : e), with e the deviator. */
export function equivalentStrain(e: Float64Array): number {
  const normal = (e[0] - e[1]) ** 2 + (e[1] - e[2]) ** 2 + (e[2] - e[0]) ** 2;
  return Math.sqrt((2 * normal) / 9 + (e[3] * e[3] + e[4] * e[4] + e[5] * e[5]) / 3);
}
