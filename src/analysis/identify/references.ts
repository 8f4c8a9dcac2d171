/** Experiments from the response of another material. */

import { InputError } from '../../base/errors';
import { gradientNames, piolaNames } from '../../material/finite/kinematics';
import { strainNames, stressNames } from '../../math/voigt';
import { cached } from '../campaign/cache';
import { campaignSchema } from '../campaign/patterns';
import { runCampaign } from '../campaign/runs';
import { curvesOf, peakAmong, pick, secondPiolaNames } from '../curves';
import type { AnalysisContext } from '../definition';
import { runInner, withoutCurves } from '../inner';
import type { Component, SegmentSpec } from '../test/path';
import { testAnalysis } from '../test/test';
import { type Experiment, pointExperiment, type Specimen } from './experiment';
import type { TestSpec } from './test-schema';

function namedIn(path: readonly SegmentSpec[], name: Component): boolean {
  return path.some((segment) => segment[name] !== undefined || namedIn(segment.path ?? [], name));
}

export async function referencePath(
  { name, path = [] }: TestSpec,
  reference: string,
  specimen: Specimen,
  context: AnalysisContext,
): Promise<Experiment> {
  const request = { ...specimen, material: reference, path, energy: false };
  const compute = (): ReturnType<typeof testAnalysis.run> =>
    runInner(testAnalysis, request, context);
  // A path's tables are files, which the key of a kept record would not cover.
  const hasTables = JSON.stringify(path).includes('"table"');
  const record = await (hasTables ? compute() : cached(reference, request, context, compute));
  if (record.stopped)
    throw new InputError(`the reference cannot follow it (${record.stopped})`, {
      path: ['path'],
      remedy: 'Shorten it',
    });

  const { time, F, temperature } = record.history;
  const all = { ...curvesOf(record), ...(temperature && { temperature }) };
  const [strains, stresses]: (readonly Component[])[] = F
    ? [gradientNames, piolaNames]
    : [strainNames, stressNames];
  // The strain drives wherever there is a load, so that a weak first guess can follow too.
  const isLoaded = (i: number): boolean =>
    namedIn(path, strains[i]) || peakAmong(all, [stresses[i]]) > 1e-6 * peakAmong(all, stresses);
  const isFiniteShear = (i: number): boolean => !!F && i % 4 !== 0;
  const control = strains.filter((_, i) => isLoaded(i) || isFiniteShear(i));
  if (temperature) control.push('temperature');
  // Free strains tell of Poisson's ratios, unless they are so small that only their noise would count.
  const free = strains.filter((own) => peakAmong(all, [own]) > 0.05 * peakAmong(all, strains));
  const curves = pick(all, [...control, ...free, ...stresses.filter((_, i) => isLoaded(i))]);
  return pointExperiment(name ?? `${reference} on a path`, time, curves, control, { specimen });
}

/** As in the papers, the material follows all recorded strains, and is compared in all stresses. */
export async function referenceCampaign(
  { name, campaign = campaignSchema.parse({}) }: TestSpec,
  reference: string,
  { material }: Specimen,
  context: AnalysisContext,
): Promise<Experiment[]> {
  const specimen = { material, temperature: campaign.temperature };
  const records = await runCampaign(reference, campaign, withoutCurves(context));
  for (const record of records.filter(({ complete }) => !complete))
    context.warn(
      `The solver gave up on ${reference} in the pattern ${record.name}. The part that converged is used.`,
    );
  return records
    .filter(({ history }) => history.time.length > 1)
    .map((record) => {
      const { time, F } = record.history;
      const [control, compared] = F
        ? [gradientNames, secondPiolaNames]
        : [strainNames, stressNames];
      const curves = pick(curvesOf(record), [...control, ...compared]);
      return pointExperiment(`${name ?? reference} ${record.name}`, time, curves, control, {
        specimen,
      });
    });
}
