/** Runs the test of a cell once more on a mean-field scheme, to lay the two curves over each other. */

import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { ConvergenceError } from '../../base/errors';
import type { JsonSchema } from '../../job/catalogue';
import type { ServiceEvent } from '../../job/messages';
import type { Scene } from '../../report/model';
import { assignmentsOf } from '../../report/shapes';
import { NumberInput, Select } from '../../report/view/controls';
import { useAnswer } from '../hooks';
import { inline, type JobKeys, keysOf, readJob } from '../job-text';
import type { Estimate, Outcome } from '../project';
import { solver } from '../solver';
import { endless, type InclusionShape, inclusionShapeOf } from './inclusion-shape';

/** The job, if it tests a cell whose phases it names. */
function cellTestOf({
  project,
  presentation,
}: Outcome): { job: JobKeys; name: string; scene?: Scene } | undefined {
  const job = readJob(project.text);
  const name = job?.analysis.material;
  if (job?.analysis.type !== 'test' || typeof name !== 'string') return undefined;
  const { type, phases } = job.materials[name] ?? {};
  const scene = presentation.microstructures.find(({ title }) => title === name);
  return type === 'cell' && assignmentsOf(phases).length > 1 ? { job, name, scene } : undefined;
}

/** The matrix is the phase of that name, or else the largest solid one. */
async function estimateOf(
  outcome: Outcome,
  scheme: string,
  { aspect, axis }: InclusionShape,
  signal: AbortSignal,
): Promise<Estimate> {
  const { job, name } = cellTestOf(outcome) as { job: JobKeys; name: string };
  const { files } = outcome.project;
  const linear = { ...job, analysis: { type: 'homogenize', material: name } };
  const result = await solver.call(
    'run',
    [
      { job: linear, files },
      { writes: false, shows: false },
    ],
    { signal },
  );
  const fractions = new Map(Object.entries('fractions' in result ? result.fractions : {}));
  const phases = assignmentsOf(job.materials[name].phases).map(([group, material]) => ({
    name: group,
    material,
    fraction: fractions.get(group) ?? 0,
  }));
  const rest = 1 - phases.reduce((sum, { fraction }) => sum + fraction, 0);
  if (rest > 1e-5) phases.push({ name: 'pores', material: 'void', fraction: rest });
  const solids = phases
    .filter(({ material }) => material !== 'void')
    .sort((a, b) => b.fraction - a.fraction);
  const matrix = solids.find((phase) => /^matrix$/i.test(phase.name)) ?? solids[0];

  const direction = { axis: [0, 1, 2].map((i) => Number(i === axis)) };
  const shape = aspect >= endless ? { shape: 'fibre' } : { aspect };
  const inclusions = phases
    .filter((phase) => phase !== matrix && phase.fraction > 0)
    .map((phase) => ({ ...phase, ...shape, ...direction }));
  const composite = {
    type: 'mean-field',
    scheme: scheme || undefined,
    matrix: matrix.material,
    inclusions,
  };
  const test = {
    materials: { ...job.materials, [name]: composite },
    analysis: { ...job.analysis, statistics: undefined },
  };

  let estimate: Estimate = { label: '', tables: {}, warnings: [] };
  const onEvent = (event: ServiceEvent): void => {
    if (!('presentation' in event)) return;
    const { tables, warnings, stopped = [], details } = event.presentation;
    estimate = {
      label: inline(keysOf(details.model).scheme) || scheme || 'mean field',
      tables,
      warnings: warnings.concat(stopped),
    };
  };
  await solver
    .call(
      'run',
      [
        { job: test, files },
        { writes: false, shows: true },
      ],
      { signal, onEvent },
    )
    .catch((error: unknown) => {
      if (!(error instanceof ConvergenceError)) throw error;
    });
  const isTurned = Object.values(keysOf(job.materials[name].phases)).some(
    (phase) => Object.keys(keysOf(phase)).length > 1,
  );
  const caveat = isTurned
    ? ["The estimate leaves out the angles and axes of the cell's phases."]
    : [];
  return { ...estimate, warnings: [...estimate.warnings, ...caveat] };
}

interface Props {
  readonly outcome: Outcome;
  readonly onEstimate: (estimate: Estimate | undefined) => void;
}

export function EstimateBar({ outcome, onEstimate }: Props): JSX.Element | null {
  const test = useMemo(() => cellTestOf(outcome), [outcome.presentation]);
  const guess = useMemo(
    () => (test?.scene ? inclusionShapeOf(test.scene) : { aspect: 1, axis: 0 }),
    [test],
  );
  const [own, setShape] = useState<InclusionShape>();
  const [scheme, setScheme] = useState('');
  const [state, setState] = useState<'running' | Error>();
  const controller = useRef<AbortController>();
  useEffect(() => (): void => controller.current?.abort(), [test]);
  const { value: catalogue } = useAnswer(() => test && solver.call('catalogue', []), [test]);
  if (!test) return null;

  const shape = own ?? guess;
  const schemes =
    (catalogue?.materials['mean-field'].properties?.scheme as JsonSchema | undefined)?.enum ?? [];
  const overlay = (): void => {
    controller.current?.abort();
    const { signal } = (controller.current = new AbortController());
    setState('running');
    estimateOf(outcome, scheme, shape, signal).then(
      (estimate) => {
        setState(undefined);
        onEstimate(estimate);
      },
      (error: Error) => setState(signal.aborted ? undefined : error),
    );
  };
  return (
    <>
      <div class="card toolbar">
        <h3>Mean-field estimate</h3>
        <Select
          label="Scheme"
          value={scheme}
          options={[['', 'best suited'], ...schemes.map(String)]}
          onChange={setScheme}
        />
        <NumberInput
          label="Aspect"
          value={shape.aspect}
          onChange={(aspect) => setShape({ ...shape, aspect })}
        />
        <Select
          label="Axis"
          value={'xyz'[shape.axis]}
          options={[...'xyz']}
          onChange={(axis) => setShape({ ...shape, axis: 'xyz'.indexOf(axis) })}
        />
        <button onClick={state === 'running' ? (): void => controller.current?.abort() : overlay}>
          {state === 'running' ? 'Cancel' : 'Overlay'}
        </button>
        {outcome.estimate && <button onClick={() => onEstimate(undefined)}>Remove</button>}
      </div>
      {state instanceof Error && (
        <p class="notice error" role="alert">
          {state.message}
        </p>
      )}
      {outcome.estimate?.warnings.map((text) => (
        <p class="notice">{text}</p>
      ))}
    </>
  );
}
