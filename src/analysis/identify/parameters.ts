/** The numbers to fit: where they are in the job's materials, and how an optimizer sees them. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keysOf, numberAt, withNumber } from '../../base/key-path';
import { keys } from '../../base/schema';
import { suggestion } from '../../base/wording';
import { expandPreset } from '../../catalogue/expand-preset';
import { interpret, type MaterialSpecs } from '../../catalogue/library';

const bounds = z
  .tuple([z.number(), z.number()])
  .refine(([low, high]) => low < high, 'the lower bound must come first, and be below the upper');
const tie = keys({
  tie: z.string().describe('The fitted parameter that this one follows'),
  factor: z.number().default(1).describe('This parameter over that one'),
});

export const parametersSchema = z
  .record(z.string(), z.union([bounds, tie], { error: 'must be [lower, upper] or { tie: name }' }))
  .describe('The numbers to fit, such as hardening.H; all others stay fixed');

/** By the names of the job. */
export type Values = Readonly<Record<string, number>>;

interface Place {
  readonly name: string;
  readonly material: string;
  readonly keys: readonly string[];
}

/** An optimizer's unknown as a rising function of a parameter, and back. */
const measures = {
  plain: { to: (value: number): number => value, from: (x: number): number => x },
  logarithm: { to: Math.log, from: Math.exp },
  reciprocal: { to: (value: number): number => -1 / value, from: (x: number): number => -1 / x },
};

/** One whose bounds span orders of magnitude is searched by its logarithm. */
export class FreeParameter {
  constructor(
    readonly name: string,
    readonly lower: number,
    readonly upper: number,
    private readonly measure: keyof typeof measures = lower > 0 && upper >= 100 * lower
      ? 'logarithm'
      : 'plain',
  ) {}

  /** As a linear fit needs it: the stress of a hyperelastic law is linear in 1 / d. */
  linear(): FreeParameter {
    const { name, lower, upper } = this;
    const isCompressibility = /(^|\.)d$/.test(name) && lower > 0;
    return new FreeParameter(name, lower, upper, isCompressibility ? 'reciprocal' : 'plain');
  }

  unknownOf(value: number): number {
    return measures[this.measure].to(value);
  }

  valueAt(x: number): number {
    if (x <= this.unknownOf(this.lower)) return this.lower;
    if (x >= this.unknownOf(this.upper)) return this.upper;
    return measures[this.measure].from(x);
  }

  scale(x: number): number {
    if (this.measure === 'logarithm') return 1;
    return Math.max(Math.abs(x), (this.unknownOf(this.upper) - this.unknownOf(this.lower)) / 100);
  }
}

export class Parameters {
  readonly free: FreeParameter[] = [];
  readonly start: Record<string, number> = {};
  private readonly places: Place[] = [];
  private readonly ties = new Map<string, z.output<typeof tie>>();

  private constructor(private readonly specs: MaterialSpecs) {}

  static async of(
    given: z.output<typeof parametersSchema>,
    material: string,
    specs: MaterialSpecs,
    warn: (message: string) => void,
  ): Promise<Parameters> {
    const parameters = new Parameters(specs);
    for (const [name, own] of Object.entries(given))
      await blaming([name], () => parameters.add(name, own, material, warn));
    const fitted = parameters.free.map(({ name }) => name);
    for (const [name, own] of Object.entries(given))
      if ('tie' in own && !fitted.includes(own.tie))
        throw new InputError(`"${own.tie}" is not fitted`, {
          path: [name, 'tie'],
          remedy: suggestion(own.tie, fitted),
        });
    if (parameters.free.length === 0)
      throw new InputError('there is nothing to fit', {
        remedy: 'Name a parameter, as in "yield: [5, 100]"',
      });
    return parameters;
  }

  /** The materials that have a parameter. */
  get materials(): string[] {
    return [...new Set(this.places.map(({ material }) => material))];
  }

  /** With those of the tied parameters. */
  all(values: Values): Values {
    return Object.fromEntries(
      this.places.map(({ name }) => {
        const own = this.ties.get(name);
        return [name, own ? own.factor * values[own.tie] : values[name]];
      }),
    );
  }

  /** The name of a list stands for those of its entries. */
  entriesOf(name: string): string[] {
    const entries = this.free.filter((own) => own.name.replace(/\.\d+$/, '') === name);
    return entries.length > 0 ? entries.map((own) => own.name) : [name];
  }

  specsWith(values: Values): MaterialSpecs {
    const specs = { ...this.specs };
    const all = this.all(values);
    for (const { name, material, keys } of this.places)
      specs[material] = withNumber(expandPreset(specs[material]), keys, all[name]);
    return specs;
  }

  /** A name may start with that of another material, such as a phase of this one. */
  private add(
    name: string,
    own: z.output<typeof parametersSchema>[string],
    tested: string,
    warn: (message: string) => void,
  ): void {
    const path = keysOf(name);
    const specOf = (material: string): object => interpret(this.specs[material]).spec as object;
    const isOther =
      path.length > 1 && Object.hasOwn(this.specs, path[0]) && !(path[0] in specOf(tested));
    const [key, ...inner] = path.slice(+isOther);
    // The changes to a saved material have whole names as their keys.
    const keys = key === 'changes' ? [key, inner.join('.')] : [key, ...inner];
    const place = { name, material: isOther ? path[0] : tested, keys };
    const list = place.keys.reduce<unknown>(
      (node, key) => (node as Record<string, unknown> | undefined)?.[key],
      specOf(place.material),
    );
    if (Array.isArray(list) && list.length > 0)
      return list.forEach((_, i) => this.add(`${name}.${i}`, own, tested, warn));
    const value = numberAt(specOf(place.material), place.keys);
    if (
      this.places.some((p) => p.material === place.material && p.keys.join() === place.keys.join())
    )
      throw new InputError('this number is named twice', { remedy: 'Remove one' });
    this.places.push(place);

    if ('tie' in own) return void this.ties.set(name, own);
    this.free.push(new FreeParameter(name, ...own));
    this.start[name] = Math.min(own[1], Math.max(own[0], value));
    if (this.start[name] !== value)
      warn(
        `The first guess ${name} = ${value} is outside its bounds, so the fit starts from ${this.start[name]}.`,
      );
  }
}
