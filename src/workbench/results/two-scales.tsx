/** A part beside the cell of the point that was clicked. */

import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { PointHistory } from '../../job/messages';
import { minus, norm, vectorAt } from '../../math/vector';
import type { Trace } from '../../parallel/traced-points';
import { chartsOf } from '../../report/charts';
import type { Scene } from '../../report/model';
import { NumberInput, Select } from '../../report/view/controls';
import { formatNumber } from '../../report/view/format';
import { Plot } from '../../report/view/plot';
import { keyOf, Viewer } from '../../report/view/viewer';
import type { Hit } from '../../report/viewer/stage';
import { useAnswer } from '../hooks';
import { inputOf, type Outcome } from '../project';
import { solver } from '../solver';

interface Choice {
  readonly element: number;
  /** Within the element, from 0. */
  readonly point: number;
}

/** The integration points of an element: their trace, and their places in it. */
function pointsOf(
  traces: readonly Trace[],
  element: number,
): { trace: Trace; indices: number[] } | undefined {
  const trace = traces.find(({ elements }) => elements?.includes(element));
  if (!trace?.elements) return undefined;
  const [first, last] = [trace.elements.indexOf(element), trace.elements.lastIndexOf(element)];
  return { trace, indices: Array.from({ length: last - first + 1 }, (_, i) => first + i) };
}

function historyOf({ material, steps, strains, elements }: Trace, index: number): PointHistory {
  const size = (strains.at(0)?.length ?? 0) / (elements?.length ?? 1);
  return {
    material,
    steps,
    strains: strains.map((all) => all.slice(size * index, size * (index + 1))),
  };
}

const positionOf = ({ positions = new Float64Array() }: Trace, index: number): readonly number[] =>
  vectorAt(positions, index);

export function TwoScales({ outcome, part }: { outcome: Outcome; part: Scene }): JSX.Element {
  const { traces, project } = outcome;
  const [choice, setChoice] = useState<Choice>();
  const [time, setTime] = useState<number>();
  const own = useMemo(() => choice && pointsOf(traces, choice.element), [choice]);
  const index = own?.indices[choice?.point ?? 0] ?? 0;
  const replay = useAnswer(
    (signal) =>
      own && solver.call('replay', [inputOf(project), historyOf(own.trace, index)], { signal }),
    [own, index],
  );
  const chart = useMemo(
    () => replay.value && chartsOf({ '': replay.value.history }).at(0),
    [replay.value],
  );

  const pick = ({ element, node }: Hit): void => {
    const found = pointsOf(traces, element);
    const place = 'coordinates' in part.body ? vectorAt(part.body.coordinates, node) : [0, 0, 0];
    const distances = found?.indices.map((i) => norm(minus(positionOf(found.trace, i), place))) ?? [
      0,
    ];
    setChoice({ element, point: distances.indexOf(Math.min(...distances)) });
  };
  const label =
    choice && choice.element >= 0
      ? (part.labels?.[choice.element] ?? choice.element + 1)
      : undefined;
  const { scene, stopped } = replay.value ?? {};
  const message = !choice
    ? 'Click a point of the part to see its cell, or type the number of an element.'
    : !own
      ? 'There is no element with a cell here.'
      : replay.isPending && !scene
        ? 'Solving the cell…'
        : replay.error?.message;

  return (
    <div class="two-scales">
      <Viewer
        key={keyOf(part)}
        scene={part}
        selected={choice?.element}
        onPick={pick}
        time={time}
        onTime={setTime}
      />
      <section aria-label="Cell" aria-busy={replay.isPending}>
        <div class="card toolbar">
          <h3>Cell of</h3>
          <NumberInput
            label="Element"
            value={label}
            onChange={(number) =>
              setChoice({ element: part.labels?.indexOf(number) ?? number - 1, point: 0 })
            }
          />
          {own && choice && (
            <>
              <Select
                label="Point"
                value={String(choice.point + 1)}
                options={own.indices.map((_, i) => String(i + 1))}
                onChange={(point) => setChoice({ ...choice, point: Number(point) - 1 })}
              />
              <span class="faint">
                at{' '}
                {positionOf(own.trace, index)
                  .map((x) => formatNumber(x, 3))
                  .join(', ')}
              </span>
            </>
          )}
        </div>
        {own?.trace.cut && (
          <p class="notice warning">The later steps were not kept, for their size.</p>
        )}
        {stopped && <p class="notice warning">{stopped}</p>}
        {message ? (
          <p class="card empty">{message}</p>
        ) : (
          scene && (
            <Viewer
              key={`${own?.trace.material} ${scene.frames.length}`}
              scene={scene}
              time={time}
              onTime={setTime}
            />
          )
        )}
      </section>
      {own && chart && (
        <Plot chart={{ ...chart, title: `${chart.title} at this point` }} height={190} />
      )}
    </div>
  );
}
