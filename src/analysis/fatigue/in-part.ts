/** Cycles a part, and replays its most loaded points to find the hot spot inside them. */

import { blaming, InputError } from '../../base/errors';
import { needsFiniteStrain } from '../../material/forms';
import type { Material } from '../../material/material';
import type { AnalysisContext } from '../definition';
import { totalIncrements } from '../history';
import { partOf, type PartSpec, pointsOf, segmentOf } from '../part-points';
import type { LocalizedPoint } from '../structure/localize';
import { meshOf } from '../structure/structure';
import { TestAxes } from '../test/axes';
import { programOf } from '../test/program';
import { Cycling, Work } from './cycling';
import { Placement } from './placement';
import type { FatigueSpec } from './schema';

export type PartPoint = Pick<LocalizedPoint, 'element' | 'point' | 'position'>;

export interface Cycled {
  readonly cycling: Cycling;
  readonly part?: PartPoint;
  readonly stopped?: string;
}

/** How many of a part's points, those with the largest mean w, are looked into at least. */
const suspects = 16;

function workFrom(first: number, { history: { strain, stress } }: LocalizedPoint): number {
  const work = new Work(1);
  strain.forEach((row, i) => {
    if (i === first) work.values.fill(0);
    work.add(row, stress[i]);
  });
  return work.values[0];
}

export async function cyclePart(
  spec: FatigueSpec,
  material: Material,
  context: AnalysisContext,
): Promise<Cycled> {
  const { cycles = 3 } = spec;
  const part = await partOf(spec.structure ?? {});
  const all = await Promise.all(
    part.sections.map((own) => context.materials.solidOrPlate(own.material)),
  );
  if (part.finiteStrain ?? all.some(needsFiniteStrain))
    throw new InputError('fatigue is for small strain', {
      path: ['structure'],
      remedy: 'Use small-strain laws',
    });
  const steps = Array.from({ length: cycles }, () => part.steps).flat();
  const { points, stopped } = await pointsOf({ ...part, steps }, spec.material, 'all', context);
  const axes = new TestAxes({ temperature: part.temperature });
  if (stopped) return { cycling: new Cycling(material, axes, context), stopped };

  const rows = totalIncrements(part.steps);
  const ranked = points
    .map((point) => ({ ...point, w: workFrom((cycles - 1) * rows, point) }))
    .sort((a, b) => b.w - a.w);
  const placement = await blaming(['placement'], () =>
    placementOf(spec, part, material, points, context),
  );
  const wOf = ({ cycling }: Cycled): number => cycling.dissipation.largest[cycles - 1];
  let worst: Cycled | undefined;
  for (const [rank, suspect] of ranked.entries()) {
    const { element, point, position } = suspect;
    const { dissipation } = worst?.cycling ?? {};
    context.progress(
      { stage: `replaying element ${element}`, fraction: rank / (rank + suspects) },
      dissipation && ((): object => ({ dissipation })),
    );
    const cycling = new Cycling(material, axes, context, { placeOf: placement?.around(suspect) });
    for (let first = 0; first < cycles * rows; first += rows) {
      const path = [segmentOf(suspect, first, first + rows)];
      const failure = await cycling.follow(await programOf({ path }, axes, context));
      if (failure) return { cycling, stopped: failure };
    }
    const own = { cycling, part: { element, point, position } };
    if (!worst || wOf(own) > wOf(worst)) worst = own;
    // With placed cells, a point of lower rank may hold a worse bit of one.
    if (rank + 1 >= suspects && cycling.largestAnywhere <= wOf(worst)) break;
  }
  return worst as Cycled;
}

async function placementOf(
  { placement, material: name }: FatigueSpec,
  part: PartSpec,
  material: Material,
  points: readonly LocalizedPoint[],
  context: AnalysisContext,
): Promise<Placement | undefined> {
  if (!placement) return undefined;
  const { mesh } = await meshOf(part, context);
  const isTurned = part.sections.some(
    (own) => own.material === name && (own.angle ?? own.axes ?? own.orientation),
  );
  if (isTurned || mesh.frames)
    throw new InputError("placed cells must have the part's axes", {
      remedy: 'Turn the mesh of the cell instead of the section',
    });
  return new Placement(placement, material, mesh, points);
}
