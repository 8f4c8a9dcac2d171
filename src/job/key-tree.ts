/** The keys of a schema in words, for the command line and the references. */

import type { JsonSchema } from './catalogue';

export interface Key {
  /** From the top, as `layers[].thickness` or `phases.NAME.angle`. */
  readonly name: string;
  readonly required: boolean;
  /** What it takes. */
  readonly value: string;
  readonly meaning: string;
  readonly inner: readonly Key[];
}

const isSchema = (value: unknown): value is JsonSchema =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function boundsOf({ exclusiveMinimum, minimum, exclusiveMaximum, maximum }: JsonSchema): string {
  return Object.entries({
    '>': exclusiveMinimum,
    '≥': minimum,
    '<': exclusiveMaximum,
    '≤': maximum,
  })
    .filter(([, limit]) => typeof limit === 'number' && Math.abs(limit) < 1e15)
    .map(([sign, limit]) => ` ${sign} ${limit}`)
    .join(',');
}

/** The forms that a value may take. */
function formsOf(schema: JsonSchema): string[] {
  const { type, items, prefixItems, minItems, maxItems } = schema;
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices) return [...new Set(choices.flatMap(formsOf))];
  if (schema.const !== undefined) return [String(schema.const)];
  if (schema.enum) return schema.enum.map(String);
  if (type === 'number' || type === 'integer') return [type + boundsOf(schema)];
  if (type === 'array') {
    const count = prefixItems?.length ?? (minItems === maxItems ? minItems : undefined);
    const entry = prefixItems?.[0] ?? items;
    const forms = isSchema(entry) ? formsOf(entry) : ['any'];
    const entries =
      forms.length > 1 ? `(${forms.join(', ')})` : forms[0].replace(/^(\w+).*/, '$1s');
    return [forms[0] === 'any' ? 'list' : ['list of', count, entries].filter(Boolean).join(' ')];
  }
  const words: Partial<Record<string, string[]>> = {
    string: ['text'],
    boolean: ['true', 'false'],
    object: ['mapping'],
  };
  return words[String(type)] ?? ['any'];
}

function defaultOf(schema: JsonSchema): string {
  const text = JSON.stringify(schema.default ?? {}).replaceAll('"', '');
  return text === '{}' || text === '[]' ? '' : `; default ${text}`;
}

/** Neighbours that differ by their names alone, as the components of a tensor do, become one entry. */
function grouped(keys: readonly Key[]): Key[] {
  const outerOf = (name: string): string => name.split(',')[0].replace(/[^.]*$/, '');
  const rest = (key: Key): string => JSON.stringify({ ...key, name: outerOf(key.name) });
  return keys.reduce<Key[]>((done, key) => {
    const last = done.at(-1);
    if (!last || key.inner.length > 0 || rest(last) !== rest(key)) return [...done, key];
    const name = `${last.name}, ${key.name.slice(outerOf(key.name).length)}`;
    return [...done.slice(0, -1), { ...last, name }];
  }, []);
}

/** Without the `type` at the top, which names the schema. */
export function keyTree(root: JsonSchema): Key[] {
  const open = new Set<JsonSchema>();
  const resolved = (schema: JsonSchema): JsonSchema =>
    root.$defs?.[schema.$ref?.split('/').at(-1) ?? ''] ?? schema;

  const keyOf = (name: string, given: JsonSchema, required: boolean): Key => {
    const schema = { ...resolved(given), ...given };
    const value = formsOf(schema).join(' | ') + defaultOf(schema);
    return { name, required, value, meaning: schema.description ?? '', inner: keysIn(given, name) };
  };

  const keysIn = (given: JsonSchema, outer: string): Key[] => {
    const schema = resolved(given);
    if (open.has(schema)) return [];
    open.add(schema);
    const { properties = {}, required = [], items, additionalProperties: named } = schema;
    const keys = [
      ...Object.entries(properties).flatMap(([name, inner]) =>
        isSchema(inner) && (outer || name !== 'type')
          ? [keyOf(outer ? `${outer}.${name}` : name, inner, required.includes(name))]
          : [],
      ),
      ...(isSchema(items) ? keysIn(items, `${outer}[]`) : []),
      ...(isSchema(named) ? keysIn(named, `${outer}.NAME`) : []),
      ...(schema.oneOf ?? schema.anyOf ?? []).flatMap((one) => keysIn(one, outer)),
    ];
    open.delete(schema);
    return grouped(keys);
  };
  return keysIn(root, '');
}
