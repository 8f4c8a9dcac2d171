/** The right side: the model, and the results of the last run. */

import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Preview } from '../../job/messages';
import { chartsOf, overlaid } from '../../report/charts';
import { Plots } from '../../report/view/plot';
import { Details, DirectionalModulus, Notices, Summary } from '../../report/view/sections';
import { SceneChooser } from '../../report/view/viewer';
import type { Answer, Attempt } from '../hooks';
import type { Outcome, Project } from '../project';
import { Tabs } from '../tabs';
import { Downloads } from './downloads';
import { EstimateBar } from './estimate';
import { TwoScales } from './two-scales';

interface Props {
  readonly project: Project;
  readonly preview: Answer<Preview>;
  readonly attempt: Attempt | undefined;
  readonly outcome: Outcome | undefined;
  readonly onOutcome: (outcome: Outcome) => void;
}

function Model({ preview: { value, error, isPending } }: Pick<Props, 'preview'>): JSX.Element {
  if (value?.scenes.length)
    return (
      <>
        {value.warnings.map((text) => (
          <p class="notice warning">{text}</p>
        ))}
        <SceneChooser scenes={value.scenes} label="Body" />
      </>
    );
  if (error && !isPending)
    return <p class="card empty">There is nothing to show until the job's error is corrected.</p>;
  return (
    <p class="card empty">
      {isPending
        ? 'Reading the model…'
        : 'This job has no mesh or image. Run it to see its results.'}
    </p>
  );
}

function Fields({ outcome }: { outcome: Outcome }): JSX.Element {
  const { scenes } = outcome.presentation;
  const part = scenes.find(({ title }) => title === 'fields');
  if (part && !part.hollow && outcome.traces.some(({ elements }) => elements))
    return <TwoScales outcome={outcome} part={part} />;
  return <SceneChooser scenes={scenes} label="Body" />;
}

/** What is most worth seeing first. */
function firstTab({ presentation: { analysis, scenes, tables } }: Outcome): string {
  if (['structure', 'optimize'].includes(analysis) && scenes.length > 0) return 'Fields';
  return analysis === 'test' && chartsOf(tables).length > 0 ? 'Curves' : 'Summary';
}

export function MainPanel({ project, preview, attempt, outcome, onOutcome }: Props): JSX.Element {
  const shown = outcome?.presentation;
  const [wanted, setTab] = useState('Model');
  const growing = attempt?.growing;
  useLayoutEffect(() => setTab(outcome ? firstTab(outcome) : 'Model'), [shown]);
  useLayoutEffect(() => growing && setTab('Curves'), [!!growing]);

  const charts = useMemo(() => {
    const own = chartsOf(growing ?? shown?.tables ?? {});
    const estimate = growing ? undefined : outcome?.estimate;
    return estimate ? overlaid(own, chartsOf(estimate.tables), estimate.label) : own;
  }, [growing, outcome]);

  const panels: Record<string, JSX.Element | false | undefined> = {
    Model: <Model preview={preview} />,
    Summary: shown && (
      <>
        <Notices shown={shown} />
        <div class="grid">
          <Summary shown={shown} />
          <DirectionalModulus shown={shown} />
        </div>
        <Details shown={shown} />
      </>
    ),
    Curves: (charts.length > 0 || !!growing) && (
      <>
        {outcome && !growing && (
          <EstimateBar
            outcome={outcome}
            onEstimate={(estimate) => onOutcome({ ...outcome, estimate })}
          />
        )}
        <Plots charts={charts} />
      </>
    ),
    Fields: !!shown?.scenes.length && outcome && <Fields key={outcome.traces} outcome={outcome} />,
    Downloads: outcome && <Downloads outcome={outcome} />,
  };
  const names = Object.keys(panels).filter((name) => panels[name]);
  const tab = names.includes(wanted) ? wanted : 'Model';
  const isLive = tab === 'Model' || (tab === 'Curves' && !!growing);
  const isStale =
    outcome &&
    !isLive &&
    (outcome.project.text !== project.text || !isSame(outcome.project.files, project.files));
  const warnings = shown && !isLive ? shown.warnings.length + Number(!!shown.stopped) : 0;

  return (
    <main>
      <Tabs label="Views" names={names} chosen={tab} onChoose={setTab}>
        {tab === 'Model' && preview.isPending && <span class="tag">Updating…</span>}
        {isStale && <span class="tag warning">The job has changed since these results</span>}
        {warnings > 0 && tab !== 'Summary' && (
          <button
            class={`tag ${shown?.stopped ? 'error' : 'warning'}`}
            onClick={() => setTab('Summary')}
          >
            {shown?.stopped
              ? 'The solver gave up'
              : `${warnings} warning${warnings > 1 ? 's' : ''}`}
          </button>
        )}
      </Tabs>
      <div role="tabpanel" aria-label={tab} key={tab}>
        {panels[tab]}
      </div>
    </main>
  );
}

/** After a reload the same files are other arrays. */
function isSame(a: Project['files'], b: Project['files']): boolean {
  const same = ([name, bytes]: [string, Uint8Array]): boolean =>
    bytes === b[name] || (bytes.length === b[name]?.length && indexedDB.cmp(bytes, b[name]) === 0);
  return Object.entries(a).every(same);
}
