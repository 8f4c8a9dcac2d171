import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Attempt } from './hooks';
import type { Outcome } from './project';
import { isDesktop } from './solver';

function textOf(attempt: Attempt | undefined, outcome: Outcome | undefined): string {
  if (attempt?.state === 'failed') return 'The run failed.';
  if (attempt?.state === 'stopped')
    return `Stopped${attempt.progress ? ` at ${attempt.progress.stage}` : ''}.`;
  if (attempt) return 'Running';
  if (!outcome) return 'Ready. Ctrl+Enter runs the job.';
  const { stopped, backend } = outcome.presentation;
  return `${stopped ? 'The solver gave up after' : 'Done in'} ${outcome.seconds.toFixed(1)} s on the ${backend === 'wasm' ? 'WASM' : backend} back end.`;
}

interface Props {
  readonly attempt: Attempt | undefined;
  readonly outcome: Outcome | undefined;
  readonly isSaving: boolean;
}

export function StatusBar({ attempt, outcome, isSaving }: Props): JSX.Element {
  const isRunning = attempt?.state === 'running';
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = isRunning ? setInterval(() => tick(Date.now()), 500) : undefined;
    return (): void => clearInterval(timer);
  }, [isRunning]);
  const { stage = 'preparing', fraction, residual } = attempt?.progress ?? {};
  return (
    <footer>
      <span role="status">{textOf(attempt, outcome)}</span>
      {isRunning && (
        <>
          <progress aria-label="Progress" {...(fraction ? { value: fraction } : {})} />
          <span>{Math.floor((Date.now() - attempt.started) / 1000)} s</span>
          <span>
            {stage}
            {residual !== undefined && `, residual ${residual.toExponential(0)}`}
          </span>
        </>
      )}
      {isSaving && <span>Saving…</span>}
      <span class="end">
        {isDesktop ? 'Solved on this computer' : 'Solved in this page: no data leaves it'}
      </span>
    </footer>
  );
}
