/** Fitted and trained materials in files: a description, as in a job, under a version. */

import * as z from 'zod';
import { InputError, messageOf } from '../base/errors';
import { keysOf, numberAt, withNumber } from '../base/key-path';
import { keys, kindOf, parse } from '../base/schema';
import { decodeText } from '../io/text';
import type { MaterialType } from '../material/definition';
import { expandPreset } from './expand-preset';

const format = 'twoscale-material';
const version = 1;

const fileSchema = z.object({
  format: z.literal(format),
  version: z.int(),
  material: z.looseObject({}),
});

const savedSchema = keys({
  type: z.literal('saved'),
  file: z.string().describe('A material that an earlier run fitted or trained'),
  changes: z.record(z.string(), z.number()).default({}).describe('New values for numbers in it'),
});

export function formatSaved(description: unknown): string {
  return `${JSON.stringify({ format, version, material: expandPreset(description) })}\n`;
}

function readSaved(bytes: Uint8Array, file: string): unknown {
  let contents: z.output<typeof fileSchema>;
  try {
    contents = parse(fileSchema, JSON.parse(decodeText(bytes)));
  } catch (error) {
    throw new InputError(`this is not a whole saved material (${messageOf(error)})`, {
      file,
      remedy: 'Name a file from the folder "materials" of a run',
    });
  }
  if (contents.version === version) return contents.material;
  throw new InputError(
    `its format has version ${contents.version}, and this release reads ${version}`,
    {
      file,
      remedy: 'Open it with a newer twoscale',
    },
  );
}

/** A saved material may be of any of `kinds`. */
export function savedType(kinds: readonly MaterialType[]): MaterialType<typeof savedSchema> {
  return {
    type: 'saved',
    summary: 'A fitted or trained material, from its file',
    schema: savedSchema,
    async create({ file, changes }, context) {
      let description = readSaved(await context.read(file), file);
      for (const [name, value] of Object.entries(changes)) {
        numberAt(description, keysOf(name));
        description = withNumber(description, keysOf(name), value);
      }
      try {
        const kind = kindOf(kinds, description);
        return await kind.create(parse(kind.schema, description), context);
      } catch (error) {
        throw error instanceof InputError ? error.located({ file }) : error;
      }
    },
  };
}
