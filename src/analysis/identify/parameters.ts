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
  factor: z.number().default(1),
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

/** One whose bounds span orders of magnitude is searched by its logarithm. */
export class FreeParameter {
  readonly logarithmic: boolean;

  constructor(
    readonly name: string,
    readonly lower: number,
    readonly upper: number,
  ) {
    this.logarithmic = lower > 0 && upper >= 100 * lower;
  }

  unknownOf(value: number): number {
    return this.logarithmic ? Math.log(value) : value;
  }

  valueAt(x: number): number {
    if (x <= this.unknownOf(this.lower)) return this.lower;
    if (x >= this.unknownOf(this.upper)) return this.upper;
    return this.logarithmic ? Math.exp(x) : x;
  }

  scale(x: number): number {
    return this.logarithmic ? 1 : Math.max(Math.abs(x), (this.upper - this.lower) / 100);
  }
}

export class Parameters {
  readonly free: FreeParameter[] = [];
  readonly start: Record<string, number> = {};
  private readonly places: Place[] = [];

  private constructor(
    private readonly given: z.output<typeof parametersSchema>,
    private readonly specs: MaterialSpecs,
  ) {}

  static async of(
    given: z.output<typeof parametersSchema>,
    material: string,
    specs: MaterialSpecs,
    warn: (message: string) => void,
  ): Promise<Parameters> {
    const parameters = new Parameters(given, specs);
    for (const name of Object.keys(given))
      await blaming([name], () => parameters.add(name, material, warn));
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
      Object.entries(this.given).map(([name, own]) => [
        name,
        'tie' in own ? own.factor * values[own.tie] : values[name],
      ]),
    );
  }

  specsWith(values: Values): MaterialSpecs {
    const specs = { ...this.specs };
    const all = this.all(values);
    for (const { name, material, keys } of this.places)
      specs[material] = withNumber(expandPreset(specs[material]), keys, all[name]);
    return specs;
  }

  /** A name may start with that of another material, such as a phase of this one. */
  private add(name: string, tested: string, warn: (message: string) => void): void {
    const path = keysOf(name);
    const specOf = (material: string): object => interpret(this.specs[material]).spec as object;
    const isOther =
      path.length > 1 && Object.hasOwn(this.specs, path[0]) && !(path[0] in specOf(tested));
    const place = { name, material: isOther ? path[0] : tested, keys: path.slice(+isOther) };
    const value = numberAt(specOf(place.material), place.keys);
    if (
      this.places.some((p) => p.material === place.material && p.keys.join() === place.keys.join())
    )
      throw new InputError('this number is named twice', { remedy: 'Remove one' });
    this.places.push(place);

    const own = this.given[name];
    if ('tie' in own) {
      const fitted = Object.keys(this.given).filter((other) => Array.isArray(this.given[other]));
      if (fitted.includes(own.tie)) return;
      throw new InputError(`"${own.tie}" is not fitted`, {
        path: ['tie'],
        remedy: suggestion(own.tie, fitted),
      });
    }
    this.free.push(new FreeParameter(name, ...own));
    this.start[name] = Math.min(own[1], Math.max(own[0], value));
    if (this.start[name] !== value)
      warn(
        `The first guess ${name} = ${value} is outside its bounds, so the fit starts from ${this.start[name]}.`,
      );
  }
}
