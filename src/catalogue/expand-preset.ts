import { InputError } from '../base/errors';
import { unknownChoice } from '../base/schema';
import { type Preset, presets } from './presets';

type Mapping = Readonly<Record<string, unknown>>;

function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Mappings merge key by key unless their `type` differs, and `null` removes a key. */
function merged(base: unknown, change: unknown): unknown {
  if (change === undefined) return base;
  if (!isMapping(base) || !isMapping(change)) return change;
  if (base.type !== undefined && (change.type ?? base.type) !== base.type) return change;
  const names = Object.keys({ ...base, ...change }).filter((name) => change[name] !== null);
  return Object.fromEntries(names.map((name) => [name, merged(base[name], change[name])]));
}

/** A material's description with its `preset`, if it names one, written out. */
export function expandPreset(spec: unknown): unknown {
  if (!isMapping(spec) || spec.preset === undefined) return spec;
  const { preset: name, ...changes } = spec;
  if (typeof name !== 'string' || !Object.hasOwn(presets, name))
    throw unknownChoice(name, Object.keys(presets), ['preset']);
  const base = (presets as Record<string, Preset>)[name].spec;
  if ((changes.type ?? base.type) !== base.type)
    throw new InputError(`the preset ${name} is of type ${base.type}`, {
      path: ['type'],
      remedy: 'Remove the type, or choose another preset',
    });
  return merged(base, changes);
}
