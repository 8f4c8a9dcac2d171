/** Keeps the records of costly tests in the output folder, so that a second run does not repeat them. */

import * as z from 'zod';
import { MaterialLibrary } from '../../catalogue/library';
import { decodeText } from '../../io/text';
import type { Material } from '../../material/material';
import { hexDigest } from '../checkpoint-file';
import type { AnalysisContext } from '../definition';

const version = 1;
const entrySchema = z.object({
  version: z.literal(version),
  key: z.string(),
  digest: z.string(),
  records: z.unknown(),
});

const digestOf = (value: unknown): Promise<string> =>
  hexDigest(new TextEncoder().encode(JSON.stringify(value)));

class NotingLibrary extends MaterialLibrary {
  readonly asked = new Set<string>();

  override solidOrPlate(name: string, within?: readonly string[]): Promise<Material> {
    this.asked.add(name);
    return super.solidOrPlate(name, within);
  }
}

/** The descriptions and the files that a material is built from, which building it once shows. */
async function ingredientsOf(name: string, context: AnalysisContext): Promise<unknown[]> {
  const ingredients: unknown[] = [];
  const read = async (path: string): Promise<Uint8Array> => {
    const bytes = await context.read(path);
    ingredients.push(await hexDigest(bytes));
    return bytes;
  };
  const core = context.core.scope();
  const library = new NotingLibrary(context.materials.specs, { ...context, core, read });
  try {
    await library.material(name);
  } finally {
    core.release();
  }
  return [...ingredients, ...[...library.asked].map((built) => library.specs[built])];
}

function parsed(bytes: Uint8Array | undefined): z.output<typeof entrySchema> | undefined {
  try {
    return bytes && entrySchema.parse(JSON.parse(decodeText(bytes)));
  } catch {
    // A damaged record is computed again.
    return undefined;
  }
}

/** `request` holds all that the records depend on, but for the material. */
export async function cached<Records>(
  name: string,
  request: object,
  context: AnalysisContext,
  compute: () => Promise<Records>,
): Promise<Records> {
  const { output } = context;
  // A page that is served without TLS cannot take digests.
  const canKeep = output !== undefined && 'subtle' in crypto;
  if (!canKeep || !(await context.materials.material(name)).expensive) return compute();
  const key = await digestOf([request, await ingredientsOf(name, context)]);
  const file = `campaigns/${key.slice(0, 16)}.json`;
  const old = parsed(await output.read(file));
  if (old?.key === key && old.digest === (await digestOf(old.records ?? null)))
    return old.records as Records;
  const records = await compute();
  await output.write(
    file,
    JSON.stringify({ version, key, digest: await digestOf(records), records }),
  );
  return records;
}
