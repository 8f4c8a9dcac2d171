/** Building blocks of the job's schema, and its errors in users' words. */

import * as z from 'zod';
import { InputError, type JobPath } from './errors';
import { suggestion } from './wording';

export function positive(meaning: string): z.ZodNumber {
  return z.number().positive().describe(meaning);
}

export function nonNegative(meaning: string): z.ZodNumber {
  return z.number().nonnegative().describe(meaning);
}

export function real(meaning: string): z.ZodNumber {
  return z.number().describe(meaning);
}

type Triple = z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>;

export function triple(value: z.ZodNumber = z.number()): Triple {
  return z.tuple([value, value, value]);
}

/** One number for all three axes, or one for each. */
export function perAxis(
  value: z.ZodNumber,
  meaning: string,
): z.ZodUnion<readonly [z.ZodNumber, Triple]> {
  return z
    .union([value, triple(value)], { error: 'must be one number or a list of three' })
    .describe(meaning);
}

export function alongAxes(value: number | readonly number[]): [number, number, number] {
  return typeof value === 'number' ? [value, value, value] : [value[0], value[1], value[2]];
}

/** An object that refuses unknown keys, and suggests the nearest known one. */
export function keys<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? suggestion(issue.keys[0], Object.keys(shape))
        : undefined,
  });
}

/** The checked value, with defaults filled in. */
export function parse<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value, { reportInput: true, jitless: true });
  if (result.success) return result.data;
  // A misspelt key also shows as a missing one; the misspelling is the cause.
  const { issues } = result.error;
  throw explain(issues.find((issue) => issue.code === 'unrecognized_keys') ?? issues[0], []);
}

const kindNames: Partial<Record<string, string>> = {
  number: 'a finite number',
  int: 'a whole number',
  string: 'a name',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of names to values',
};

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value === null) return 'empty';
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : 'a mapping';
}

function explain(issue: z.core.$ZodIssue, outer: JobPath): InputError {
  const path = [...outer, ...issue.path.map((key) => (typeof key === 'symbol' ? '?' : key))];
  const fail = (problem: string, remedy?: string): InputError =>
    new InputError(problem, { path, remedy });
  if (issue.input === undefined && issue.code !== 'custom')
    return fail('this key is missing', 'Add it');

  switch (issue.code) {
    case 'unrecognized_keys':
      return new InputError(`unknown key "${issue.keys[0]}"`, {
        path: [...path, issue.keys[0]],
        remedy: issue.message,
      });
    case 'invalid_type': {
      const decimalComma = typeof issue.input === 'string' && /^-?\d+,\d+$/.test(issue.input);
      return fail(
        `must be ${kindNames[issue.expected] ?? issue.expected}, but is ${shown(issue.input)}`,
        decimalComma ? 'Write numbers with a decimal point' : undefined,
      );
    }
    case 'too_small':
    case 'too_big':
      return fail(`${boundOf(issue)}, but is ${shown(issue.input)}`);
    case 'invalid_value':
      return unknownChoice(issue.input, issue.values, path);
    case 'invalid_union': {
      if (issue.discriminator !== undefined) {
        const given = (issue.input as Record<string, unknown>)[issue.discriminator];
        return unknownChoice(given, 'options' in issue ? (issue.options ?? []) : [], path);
      }
      // The alternative that the user meant is the one that got past its type.
      const meant = issue.errors.find(
        ([first]) => first.path.length > 0 || !/^invalid_(type|value)$/.test(first.code),
      );
      if (!meant) return fail(`${issue.message}, but is ${shown(issue.input)}`);
      return explain(meant.find(({ code }) => code === 'unrecognized_keys') ?? meant[0], path);
    }
    default:
      return fail(issue.message);
  }
}

function boundOf(issue: z.core.$ZodIssueTooSmall | z.core.$ZodIssueTooBig): string {
  const small = issue.code === 'too_small';
  const limit = small ? issue.minimum : issue.maximum;
  const inclusive = small ? 'at least' : 'at most';
  if (issue.origin === 'array')
    return `must have ${issue.exact ? 'exactly' : inclusive} ${limit} ${limit === 1 ? 'entry' : 'entries'}`;
  if (issue.origin === 'string') return `must have ${inclusive} ${limit} characters`;
  return `must be ${issue.inclusive ? inclusive : small ? 'above' : 'below'} ${limit}`;
}

export function unknownChoice(
  given: unknown,
  known: readonly unknown[],
  path: JobPath,
): InputError {
  const problem = given === undefined ? 'this key is missing' : `${shown(given)} is not known`;
  const remedy = suggestion(typeof given === 'string' ? given : '', known.map(String));
  return new InputError(problem, { path, remedy });
}

/** The entry of `kinds` that the `type` key of `value` names. */
export function kindOf<Kind extends { readonly type: string }>(
  kinds: readonly Kind[],
  value: unknown,
): Kind {
  const { type } = parse(z.looseObject({ type: z.unknown().optional() }), value);
  const kind = kinds.find((candidate) => candidate.type === type);
  if (kind) return kind;
  const known = kinds.map((candidate) => candidate.type);
  throw unknownChoice(type, known, ['type']);
}
