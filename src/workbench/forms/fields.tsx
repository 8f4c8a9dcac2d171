/** Inputs for the keys of a material or an analysis, made from its JSON Schema. */

import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { JobPath } from '../../base/errors';
import type { JsonSchema } from '../../job/catalogue';
import { fromInline, inline, isKeys, type Keys, keysOf } from '../job-text';
import { Choice, Row, Scope, TextInput } from './inputs';

interface FieldProps {
  readonly schema: JsonSchema;
  readonly path: JobPath;
  readonly value: unknown;
  /** What holds while the key is not given, from a preset. */
  readonly inherited?: unknown;
}

const namesMaterial = /^(material|matrix|cell|reference)$/;
const namesFile = /^(mesh|image|data|file)$/;

/** Of a union that its key `type` decides. One variant may serve several types. */
function variantsOf({ oneOf = [] }: JsonSchema): Map<string, JsonSchema> | undefined {
  const variants = oneOf.flatMap((variant) => {
    const type = (variant.properties?.type ?? {}) as JsonSchema;
    return (type.enum ?? [type.const]).map((name) => [name, variant] as const);
  });
  const isTyped = variants.length > 0 && variants.every(([type]) => typeof type === 'string');
  return isTyped ? new Map(variants.map(([type, variant]) => [String(type), variant])) : undefined;
}

/** The keys that another type has too. */
export function retyped(value: Keys, type: string, { properties = {} }: JsonSchema): Keys {
  return {
    type,
    ...Object.fromEntries(
      Object.entries(value).filter(([key]) => key !== 'type' && key in properties),
    ),
  };
}

function ListField({
  schema,
  path,
  value,
}: FieldProps & { value: readonly unknown[] }): JSX.Element {
  const { edit } = useContext(Scope);
  return (
    <>
      <Row path={path} hint={schema.description} holds={false}>
        {(id) => (
          <button
            id={id}
            class="small add"
            aria-label={`Add to ${path.at(-1)}`}
            onClick={() => edit([...path, value.length], value.at(-1))}
          >
            Add one
          </button>
        )}
      </Row>
      <div class="nested list">
        {value.map((item, i) => (
          <Row path={[...path, i]} holds hint="Clear it to remove it">
            {(id) => (
              <TextInput
                id={id}
                label={`${path.at(-1)} ${i + 1}`}
                value={inline(item).replace(/^\{(.*)\}$/, '$1')}
                onChange={(text) =>
                  edit([...path, i], fromInline(/^\s*(\{|$)/.test(text) ? text : `{${text}}`))
                }
              />
            )}
          </Row>
        ))}
      </div>
    </>
  );
}

/** A material for each group of the cell. */
function PhasesField({ schema, path, value }: FieldProps): JSX.Element {
  const { edit, materials, groups } = useContext(Scope);
  const given = keysOf(value);
  const named = Object.keys(given).map((name) => name.toLowerCase());
  const own = Object.hasOwn(groups, path[1]) ? groups[path[1]] : [];
  const others = own.filter((name) => !named.includes(name.toLowerCase())).slice(0, 30);
  const options = [...materials.filter((name) => name !== path[1]), 'void'];
  return (
    <>
      <Row path={path} hint={schema.description} holds={false}>
        {() => <span class="faint">a material for each group</span>}
      </Row>
      <div class="nested">
        {[...Object.keys(given), ...others].map((name) => (
          <Row key={name} path={[...path, name]} holds>
            {(id) =>
              isKeys(given[name]) ? (
                <TextInput
                  id={id}
                  value={inline(given[name])}
                  onChange={(text) => edit([...path, name], fromInline(text))}
                />
              ) : (
                <Choice
                  id={id}
                  options={options}
                  value={typeof given[name] === 'string' ? given[name] : ''}
                  onChange={(material) => edit([...path, name], material || undefined)}
                />
              )
            }
          </Row>
        ))}
      </div>
    </>
  );
}

function Field(props: FieldProps): JSX.Element {
  const { schema, path, value, inherited } = props;
  const { edit, materials, files } = useContext(Scope);
  const key = String(path[path.length - 1]);
  const variants = variantsOf(schema);
  if (variants) {
    const type = inline(keysOf(value).type);
    const variant = variants.get(type || inline(keysOf(inherited).type));
    const choose = (next: string): void =>
      edit(path, next ? retyped(keysOf(value), next, variants.get(next) ?? {}) : undefined);
    const base = !type || type === keysOf(inherited).type ? inherited : undefined;
    return (
      <>
        <Row path={path} hint={schema.description} holds={!variant}>
          {(id) => (
            <Choice
              id={id}
              options={[...variants.keys()]}
              value={type}
              placeholder={inline(keysOf(inherited).type)}
              onChange={choose}
            />
          )}
        </Row>
        {variant && (
          <div class="nested">
            <Fields key={type} schema={variant} path={path} value={value} inherited={base} />
          </div>
        )}
      </>
    );
  }
  if (key === 'phases' && schema.type === 'object') return <PhasesField {...props} />;
  if (Array.isArray(value) && value.length > 0 && value.every(isKeys))
    return <ListField {...props} value={value} />;

  const usual = inherited ?? schema.default;
  const placeholder = inline(typeof usual === 'number' ? Number(usual.toPrecision(6)) : usual);
  const takesName =
    [schema, ...(schema.anyOf ?? [])].some(({ type }) => type === 'string') &&
    typeof (value ?? '') === 'string';
  const names = !takesName
    ? undefined
    : namesMaterial.test(key)
      ? materials.filter((name) => path[0] === 'analysis' || name !== path[1])
      : namesFile.test(key)
        ? files
        : undefined;
  const options =
    schema.enum?.map(inline) ?? (schema.type === 'boolean' ? ['true', 'false'] : undefined);
  const onChange = (text: string): void => edit(path, fromInline(text));
  return (
    <Row path={path} hint={schema.description} holds>
      {(id) =>
        names ? (
          <Choice
            id={id}
            options={names}
            value={(value as string | undefined) ?? ''}
            onChange={(name) => edit(path, name || undefined)}
          />
        ) : options ? (
          <Choice
            id={id}
            options={options}
            value={inline(value)}
            placeholder={placeholder}
            onChange={onChange}
          />
        ) : (
          <TextInput
            id={id}
            value={inline(value)}
            placeholder={placeholder || schema.description}
            onChange={onChange}
          />
        )
      }
    </Row>
  );
}

/** The keys that are given or needed; the others are offered in a list. */
export function Fields({ schema, path, value, inherited }: FieldProps): JSX.Element {
  const [added, setAdded] = useState<readonly string[]>([]);
  const [given, base] = [keysOf(value), keysOf(inherited)];
  const properties = (schema.properties ?? {}) as Record<string, JsonSchema>;
  const all = [...new Set([...Object.keys(properties), ...Object.keys(given)])].filter(
    (key) => key !== 'type' && key !== 'preset',
  );
  const isBare = Object.keys(given).length <= 1 && !inherited;
  const isShown = (key: string): boolean =>
    key in given ||
    key in base ||
    added.includes(key) ||
    !!schema.required?.includes(key) ||
    (key === 'phases' && properties[key].type === 'object' && !('plies' in given)) ||
    (path.at(-1) === 'geometry' && ['elements', 'resolution'].includes(key)) ||
    (isBare && ['E', 'nu', 'geometry'].includes(key));
  const others = all.filter((key) => !isShown(key));
  return (
    <>
      {all.filter(isShown).map((key) => (
        <Field
          key={key}
          schema={properties[key] ?? {}}
          path={[...path, key]}
          value={given[key]}
          inherited={base[key]}
        />
      ))}
      {others.length > 0 && (
        <select
          class="more-keys"
          aria-label={`More keys of ${path.at(-1)}`}
          value=""
          onChange={({ currentTarget }) => {
            setAdded([...added, currentTarget.value]);
            currentTarget.value = '';
          }}
        >
          <option value="">More keys…</option>
          {others.map((key) => (
            <option value={key}>
              {[key, properties[key].description?.slice(0, 70)].filter(Boolean).join(' – ')}
            </option>
          ))}
        </select>
      )}
    </>
  );
}
