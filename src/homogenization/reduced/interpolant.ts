/** Regularized interpolation by radial basis functions: φ(f) = Σ w ψ(|f − centre| / width). */

import * as z from 'zod';
import type { Core } from '../../core/core';
import { solveDense } from '../../core/dense-solve';

export const kernelNames = [
  'multiquadric',
  'linear',
  'inverse-multiquadric',
  'inverse-linear',
  'gaussian',
] as const;

export const shapeSchema = z.object({
  kernel: z.enum(kernelNames).describe('The radial function'),
  width: z.number().positive().describe('Its length, a strain'),
  regularization: z.number().positive().describe('What is added to the diagonal'),
});

export type Shape = z.output<typeof shapeSchema>;

/** Of s = x²: ψ, and ψ′(x) / x given ψ. The two linear kernels have a kink at their centre. */
interface Kernel {
  value(s: number): number;
  slope(s: number, value: number): number;
}

const kernels: Record<Shape['kernel'], Kernel> = {
  multiquadric: { value: (s) => Math.sqrt(1 + s), slope: (_, psi) => 1 / psi },
  linear: { value: (s) => 1 + Math.sqrt(s), slope: (s) => s && 1 / Math.sqrt(s) },
  'inverse-multiquadric': {
    value: (s) => 1 / Math.sqrt(1 + s),
    slope: (_, psi) => -psi * psi * psi,
  },
  'inverse-linear': {
    value: (s) => 1 / (1 + Math.sqrt(s)),
    slope: (s, psi) => s && (-psi * psi) / Math.sqrt(s),
  },
  gaussian: { value: (s) => Math.exp(-s), slope: (_, psi) => -2 * psi },
};

export interface Sample {
  readonly input: readonly number[];
  readonly output: readonly number[];
}

export class Interpolant {
  private readonly kernel: Kernel;
  private readonly centres: Float64Array;
  private readonly weights: Float64Array;
  private readonly offset: Float64Array;

  /** Each term has its centre as input, and its weights as output. */
  constructor(
    readonly shape: Shape,
    readonly terms: readonly Sample[],
  ) {
    this.kernel = kernels[shape.kernel];
    this.centres = Float64Array.from(terms.flatMap(({ input }) => input));
    this.weights = Float64Array.from(terms.flatMap(({ output }) => output));
    this.offset = new Float64Array(terms[0].input.length);
  }

  /** Undefined if the system is singular. */
  static through(samples: readonly Sample[], shape: Shape, core: Core): Interpolant | undefined {
    const [n, size, outputs] = [samples.length, samples[0].input.length, samples[0].output.length];
    core.requireMemory(40 * n * n, `interpolating ${n} samples`);
    const kernel = kernels[shape.kernel];
    const x = Float64Array.from(
      samples.flatMap(({ input }) => input),
      (value) => value / shape.width,
    );
    const matrix = new Float64Array(n * n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let s = 0;
        for (let k = 0; k < size; k++) s += (x[i * size + k] - x[j * size + k]) ** 2;
        matrix[i * n + j] = matrix[j * n + i] = kernel.value(s);
      }
      matrix[i * n + i] += shape.regularization;
    }
    const w = new Float64Array(n * outputs).map(
      (_, at) => samples[at % n].output[Math.floor(at / n)],
    );
    if (!solveDense(core, matrix, w)) return undefined;
    const terms = samples.map(({ input, output }, i) => ({
      input,
      output: output.map((_, k) => w[k * n + i]),
    }));
    return new Interpolant(shape, terms);
  }

  /** Sets φ, and dφ/df by rows. */
  evaluate(f: ArrayLike<number>, value: Float64Array, gradient?: Float64Array): void {
    const { kernel, centres, weights, offset } = this;
    const [size, outputs, scale] = [offset.length, value.length, 1 / this.shape.width ** 2];
    value.fill(0);
    gradient?.fill(0);
    for (let c = 0; c < this.terms.length; c++) {
      let s = 0;
      for (let k = 0; k < size; k++) s += (offset[k] = f[k] - centres[c * size + k]) ** 2;
      const psi = kernel.value(s * scale);
      for (let i = 0; i < outputs; i++) value[i] += weights[c * outputs + i] * psi;
      if (!gradient) continue;
      const slope = scale * kernel.slope(s * scale, psi);
      for (let i = 0; i < outputs; i++) {
        const factor = slope * weights[c * outputs + i];
        for (let k = 0; k < size; k++) gradient[i * size + k] += factor * offset[k];
      }
    }
  }
}
