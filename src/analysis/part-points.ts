/** The histories of the points of a part, to be replayed on other materials. */

import type * as z from 'zod';
import { blaming, InputError } from '../base/errors';
import { parse } from '../base/schema';
import { gradientNames } from '../material/finite/kinematics';
import { strainNames } from '../math/voigt';
import { columnsOf, originOf } from './curves';
import type { AnalysisContext } from './definition';
import { runInner } from './inner';
import type { LocalizedPoint } from './structure/localize';
import { heatLoadKeys, keysOfSteps } from './structure/steps';
import { structureAnalysis } from './structure/structure';
import type { SegmentSpec } from './test/path';

export type PartSpec = z.output<typeof structureAnalysis.schema>;

/** Checks the key `structure` of an analysis. */
export async function partOf(structure: object): Promise<PartSpec> {
  const part = await blaming(['structure'], () =>
    parse(structureAnalysis.schema, { ...structure, type: 'structure' }),
  );
  const [heat] = keysOfSteps(part.steps, ['temperatureChange', ...Object.keys(heatLoadKeys)]);
  if (!heat && (part.thermal ?? 'isothermal') === 'isothermal') return part;
  throw new InputError('the replay is at one temperature, so that of the part cannot change', {
    path: ['structure', ...(heat ?? ['thermal'])],
    remedy: 'Run it as a structure, with its key "localize"',
  });
}

/** Runs a part, and gives those of the wanted points that are of one material. */
export async function pointsOf(
  part: PartSpec,
  material: string | undefined,
  localize: PartSpec['localize'],
  context: AnalysisContext,
): Promise<{ points: LocalizedPoint[]; stopped?: string }> {
  const materials = [...new Set(part.sections.map((section) => section.material))];
  const name = material ?? (materials.length === 1 ? materials[0] : '');
  if (!materials.includes(name))
    throw new InputError('it must say which material of the part is meant', {
      path: ['material'],
      remedy: `Name one of ${materials.join(', ')}`,
    });
  const sets = part.sections.flatMap((own) => (own.material === name ? [String(own.set)] : []));
  context.progress({ stage: 'running the part', fraction: 0 });
  const { localized = [], stopped } = await blaming(['structure'], () =>
    runInner(structureAnalysis, { ...part, localize }, context, (own) =>
      context.progress({ ...own, stage: `the part, ${own.stage}` }),
    ),
  );
  const points = localized.filter(
    (point): point is LocalizedPoint => 'section' in point && sets.includes(String(point.section)),
  );
  // A nonlocal field and its gradient follow the six strains.
  for (const { history } of points)
    for (const row of [...history.strain, ...history.stress])
      if (row.length !== gradientNames.length) row.length = strainNames.length;
  if (points.length > 0) return { points, stopped };
  throw new InputError(`there is no solid point of "${name}" here`, {
    remedy: 'Choose another place. A shell has its own key, "localize"',
  });
}

/** The path through some increments of a point, with all its strains prescribed. */
export function segmentOf(
  { history }: LocalizedPoint,
  first: number = 0,
  end?: number,
): SegmentSpec {
  const names = history.strain[0]?.length === gradientNames.length ? gradientNames : strainNames;
  const rows = history.strain
    .slice(first, end)
    .map((row) => row.map((e, i) => e + originOf(names[i])));
  const time = history.time.slice(first, end).map((t) => t - (history.time[first - 1] ?? 0));
  return { table: { time, ...columnsOf(names, rows) } };
}
