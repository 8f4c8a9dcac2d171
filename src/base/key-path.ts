/** Names such as `hardening.H` and `branches[0].eta`, which lead to a number in a description. */

import { InputError } from './errors';
import { suggestion } from './wording';

export function keysOf(name: string): string[] {
  return name.split(/[.[\]]+/).filter(Boolean);
}

/** The names of all numbers in a description. */
function numbersIn(value: unknown, name: string = ''): string[] {
  if (typeof value === 'number') return [name];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    numbersIn(inner, name ? `${name}.${key}` : key),
  );
}

export function numberAt(description: unknown, keys: readonly string[]): number {
  const found = keys.reduce(
    (value, key) => (value as Record<string, unknown> | undefined)?.[key],
    description,
  );
  if (typeof found === 'number' && keys.at(-1) !== 'length') return found;
  const name = keys.join('.');
  throw new InputError(`the material has no number "${name}"`, {
    remedy: suggestion(name, numbersIn(description)),
  });
}

/** A copy of a description with one number changed. */
export function withNumber(description: unknown, keys: readonly string[], value: number): unknown {
  if (keys.length === 0) return value;
  const [key, ...rest] = keys;
  const changed = withNumber(
    (description as Record<string, unknown> | undefined)?.[key],
    rest,
    value,
  );
  return Array.isArray(description)
    ? (description as unknown[]).with(Number(key), changed)
    : { ...(description as object), [key]: changed };
}
