/** Fitted and trained materials in files: a description, as in a job, under a version. */

import * as z from 'zod';
import { InputError, messageOf } from '../base/errors';
import { keysOf, numberAt, withNumber } from '../base/key-path';
import { keys, kindOf, parse } from '../base/schema';
import { decodeText } from '../io/text';
import type { ReadFile } from '../io/formats';
import type { FittedRange, MaterialType } from '../material/definition';
import { expandPreset } from './expand-preset';

const format = 'twoscale-material';
const version = 1;

const fileSchema = z.object({
  format: z.literal(format),
  version: z.int(),
  material: z.looseObject({}),
  range: z
    .object({ strain: z.number().positive().optional(), time: z.number().positive().optional() })
    .optional(),
});

export interface Saved {
  readonly material: unknown;
  readonly range?: FittedRange;
}

const savedSchema = keys({
  type: z.literal('saved'),
  file: z.string().describe('A material that an earlier run fitted or trained'),
  changes: z.record(z.string(), z.number()).default({}).describe('New values for numbers in it'),
});

/** A material that came from a file is written out with its changes, so that the new file stands alone. */
export async function formatSaved({ material, range }: Saved, read: ReadFile): Promise<string> {
  const source = savedSchema.safeParse(material).data;
  const whole = source ? (await loadSaved(source, read)).material : expandPreset(material);
  return `${JSON.stringify({ format, version, material: whole, range })}\n`;
}

function readSaved(bytes: Uint8Array, file: string): Saved {
  let contents: z.output<typeof fileSchema>;
  try {
    contents = parse(fileSchema, JSON.parse(decodeText(bytes)));
  } catch (error) {
    throw new InputError(`this is not a whole saved material (${messageOf(error)})`, {
      file,
      remedy: 'Name a file from the folder "materials" of a run',
    });
  }
  if (contents.version === version) return contents;
  throw new InputError(
    `its format has version ${contents.version}, and this release reads ${version}`,
    {
      file,
      remedy: 'Open it with a newer twoscale',
    },
  );
}

async function loadSaved(
  { file, changes }: z.output<typeof savedSchema>,
  read: ReadFile,
): Promise<Saved> {
  const saved = readSaved(await read(file), file);
  let { material } = saved;
  for (const [name, value] of Object.entries(changes)) {
    numberAt(material, keysOf(name));
    material = withNumber(material, keysOf(name), value);
  }
  return { material, range: saved.range };
}

/** A saved material may be of any of `kinds`. */
export function savedType(kinds: readonly MaterialType[]): MaterialType<typeof savedSchema> {
  return {
    type: 'saved',
    summary: 'A fitted or trained material, from its file',
    schema: savedSchema,
    async create(spec, context) {
      const { material, range } = await loadSaved(spec, context.read);
      if (range) context.onRange?.(range);
      try {
        const kind = kindOf(kinds, material);
        return await kind.create(parse(kind.schema, material), context);
      } catch (error) {
        throw error instanceof InputError ? error.located({ file: spec.file }) : error;
      }
    },
  };
}
