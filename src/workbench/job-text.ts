/** Reads and edits a job's text, and keeps its comments. */

import {
  type Document,
  isCollection,
  isMap,
  isScalar,
  parse,
  parseDocument,
  stringify,
  visit,
} from 'yaml';
import { InputError, type JobPath } from '../base/errors';

export type Keys = Readonly<Record<string, unknown>>;

export interface JobKeys {
  readonly materials: Readonly<Record<string, Keys>>;
  readonly analysis: Keys;
}

export function isKeys(value: unknown): value is Keys {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const keysOf = (value: unknown): Keys => (isKeys(value) ? value : {});

/** Whatever the text holds, in the shape of a job; undefined if it is no YAML. */
export function readJob(text: string): JobKeys | undefined {
  try {
    const { materials, analysis } = keysOf(parse(text, { merge: true, logLevel: 'error' }));
    const entries = Object.entries(keysOf(materials)).map(
      ([name, spec]) => [name, keysOf(spec)] as const,
    );
    return { materials: Object.fromEntries(entries), analysis: keysOf(analysis) };
  } catch {
    return undefined;
  }
}

/** The path as the document spells it, where a key such as a phase's may be a number. */
function ownPath(document: Document, path: JobPath): unknown[] {
  const own: unknown[] = [];
  for (const key of path) {
    const node = own.length ? document.getIn(own) : document.contents;
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
      : undefined;
    own.push(isScalar(pair?.key) ? pair.key.value : key);
  }
  return own;
}

/** With the value at `path` set, or removed if it is undefined. */
export function edited(text: string, path: JobPath, value: unknown): string {
  const document = parseDocument(text, { merge: true });
  try {
    const own = ownPath(document, path);
    const parent = own.slice(0, -1);
    if (value === undefined) {
      if (document.hasIn(own)) document.deleteIn(own);
    } else {
      const holder = document.getIn(parent, true);
      if (isScalar(holder) && holder.value === null)
        document.setIn(parent, document.createNode({}));
      // A plain value keeps the comment of the one that it replaces.
      const node = typeof value === 'object' ? document.createNode(value) : value;
      if (isCollection(node)) node.flow = inline(value).length < 80;
      document.setIn(own, node);
    }
    return document.toString({ lineWidth: 0 });
  } catch {
    throw new InputError('a form cannot change this, as it is an alias or of another kind', {
      path,
      remedy: "Change it in the job's text",
    });
  }
}

/** With each path that ends in one of `names` cut down to it, for files that lie beside the job. */
export function withBareNames(text: string, names: readonly string[]): string {
  const document = parseDocument(text, { merge: true });
  let isChanged = false;
  visit(document, {
    Scalar(_, node): void {
      const name = typeof node.value === 'string' && /[\\/]([^\\/]+)$/.exec(node.value)?.[1];
      if (name && names.includes(name)) [node.value, isChanged] = [name, true];
    },
  });
  return isChanged && document.errors.length === 0 ? document.toString({ lineWidth: 0 }) : text;
}

/** A value on one line, as it would be typed. */
export function inline(value: unknown): string {
  if (value === undefined) return '';
  if (typeof value === 'number' && value !== 0 && Math.abs(value) < 1e-3)
    return value.toExponential();
  return stringify(value, {
    collectionStyle: 'flow',
    lineWidth: 0,
    flowCollectionPadding: false,
  }).trim();
}

/** What is no YAML stays text, so that the job's check can say what is wrong with it. */
export function fromInline(text: string): unknown {
  try {
    return text.trim() === '' ? undefined : parse(text, { logLevel: 'error' });
  } catch {
    return text;
  }
}
