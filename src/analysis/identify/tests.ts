/** Turns the tests of a job into experiments. */

import { blaming, InputError } from '../../base/errors';
import { strainNames, stressNames } from '../../math/voigt';
import { cached } from '../campaign/cache';
import { campaignSchema, runCampaign } from '../campaign/patterns';
import type { AnalysisContext } from '../definition';
import { runInner } from '../inner';
import { testAnalysis } from '../test/test';
import { curvesOf, type Experiment, peakOf, pick, pointExperiment } from './experiment';
import { measuredPart, measuredPoint } from './measured';
import type { components, TestSpec } from './test-schema';

function namedIn(path: NonNullable<TestSpec['path']>, name: (typeof components)[number]): boolean {
  return path.some((segment) => segment[name] !== undefined || namedIn(segment.path ?? [], name));
}

async function referencePath(
  spec: TestSpec,
  material: string,
  test: object,
  context: AnalysisContext,
): Promise<Experiment> {
  const { path = [] } = spec;
  const request = { ...test, material, path, energy: false };
  const compute = (): ReturnType<typeof testAnalysis.run> =>
    runInner(testAnalysis, request, context);
  // A path's tables are files, which the key of a kept record would not cover.
  const hasTables = JSON.stringify(path).includes('"table"');
  const { history, stopped } = await (hasTables
    ? compute()
    : cached(material, request, context, compute));
  if (stopped)
    throw new InputError(`the reference cannot follow it (${stopped})`, {
      path: ['path'],
      remedy: 'Shorten it',
    });
  // The strain drives wherever there is a load, so that a weak first guess can follow too.
  const all = curvesOf(history);
  const least = 1e-6 * peakOf(stressNames.map((name) => peakOf(all[name])));
  const loaded = [0, 1, 2, 3, 4, 5].filter(
    (i) => namedIn(path, strainNames[i]) || peakOf(all[stressNames[i]]) > least,
  );
  const control = loaded.map((i) => strainNames[i]);
  // Free strains tell of Poisson's ratios, unless they are so small that only their noise would count.
  const largest = peakOf(strainNames.map((name) => peakOf(all[name])));
  const free = strainNames.filter((name) => peakOf(all[name]) > 0.05 * largest);
  const curves = pick(all, [...control, ...free, ...loaded.map((i) => stressNames[i])]);
  return pointExperiment(spec.name ?? `${material} on a path`, history.time, curves, control, {
    test,
  });
}

/** A campaign is many experiments, and any other test one. */
export async function experimentsOf(
  spec: TestSpec,
  tested: string,
  context: AnalysisContext,
): Promise<Experiment[]> {
  const { material = tested, temperature, angle, axes, data, reference = '' } = spec;
  const test = { material, temperature, angle, axes };
  if (data !== undefined)
    return [
      await (spec.structure
        ? measuredPart(spec, data, context)
        : measuredPoint(spec, data, test, context)),
    ];
  await blaming(['reference'], () => context.materials.material(reference));
  if (spec.path) return [await referencePath(spec, reference, test, context)];

  const campaign = spec.campaign ?? campaignSchema.parse({});
  return (await runCampaign(reference, campaign, context)).flatMap(
    ({ name, history, complete }) => {
      if (!complete)
        context.warn(
          `The solver gave up on ${reference} in the pattern ${name}. The part that converged is used.`,
        );
      const options = { test: { material, temperature: campaign.temperature } };
      const label = `${spec.name ?? reference} ${name}`;
      return history.time.length > 1
        ? [pointExperiment(label, history.time, curvesOf(history), strainNames, options)]
        : [];
    },
  );
}
