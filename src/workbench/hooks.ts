/** The solver's answers as the state of a component. */

import { useEffect, useRef, useState } from 'preact/hooks';
import type { Progress } from '../analysis/definition';
import { ConvergenceError } from '../base/errors';
import type { Table } from '../io/csv';
import type { ServiceEvent } from '../job/messages';
import { inputOf, type Outcome, type Project } from './project';
import { solver } from './solver';

export interface Answer<Value> {
  /** The last one, until the next has come. */
  readonly value?: Value;
  readonly error?: Error;
  readonly isPending: boolean;
}

/**
 * Asks anew once `inputs` have kept still for `delay` milliseconds, and aborts what is outdated.
 * While it `waits`, it asks nothing.
 */
export function useAnswer<Value>(
  ask: (signal: AbortSignal) => Promise<Value> | undefined,
  inputs: readonly unknown[],
  delay: number = 0,
  waits: boolean = false,
): Answer<Value> {
  const [answer, setAnswer] = useState<Answer<Value>>({ isPending: true });
  useEffect(() => {
    if (waits) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const settle = (own: Omit<Answer<Value>, 'isPending'>): void => {
      if (!signal.aborted) setAnswer({ ...own, isPending: false });
    };
    setAnswer((old) => ({ ...old, isPending: true }));
    const timer = setTimeout(() => {
      Promise.resolve(ask(signal)).then(
        (value) => settle({ value }),
        (error: Error) => settle({ error }),
      );
    }, delay);
    return (): void => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [...inputs, waits]);
  return answer;
}

export interface Attempt {
  readonly project: Project;
  readonly state: 'running' | 'stopped' | 'failed';
  readonly started: number;
  readonly progress?: Progress;
  /** They stay after a stop. */
  readonly growing?: Readonly<Record<string, Table>>;
  readonly error?: Error;
}

export interface Runner {
  /** The last run, unless it has come to its outcome. */
  readonly attempt: Attempt | undefined;
  readonly start: (project: Project) => void;
  readonly stop: () => void;
  /** Stops it too. */
  readonly forget: () => void;
}

export function useRunner(onOutcome: (outcome: Outcome) => void): Runner {
  const [attempt, setAttempt] = useState<Attempt>();
  const controller = useRef<AbortController>();
  const update = (change: Partial<Attempt>): void =>
    setAttempt((old) => old && { ...old, ...change });

  const run = async (project: Project, signal: AbortSignal): Promise<void> => {
    const started = Date.now();
    setAttempt({ project, state: 'running', started });
    const written = new Map<string, Uint8Array>();
    const onEvent = (event: ServiceEvent): void => {
      if ('file' in event) written.set(event.file, event.bytes);
      else if ('presentation' in event) {
        setAttempt(undefined);
        onOutcome({
          project,
          ...event,
          written: Object.fromEntries(written),
          seconds: (Date.now() - started) / 1000,
        });
      } else update(event);
    };
    try {
      await solver.call('run', [inputOf(project), { writes: true, shows: true }], {
        signal,
        onEvent,
      });
    } catch (error) {
      // When the solver gives up, the outcome has come already, and says so.
      if (!signal.aborted && !(error instanceof ConvergenceError))
        update({ state: 'failed', error: error as Error });
    }
  };
  return {
    attempt,
    start(project): void {
      controller.current?.abort();
      controller.current = new AbortController();
      void run(project, controller.current.signal);
    },
    stop(): void {
      controller.current?.abort();
      update({ state: 'stopped' });
    },
    forget(): void {
      controller.current?.abort();
      setAttempt(undefined);
    },
  };
}
