import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { messageOf } from '../base/errors';
import { Logo } from '../report/view/sections';
import { useAnswer, useRunner } from './hooks';
import { JobPanel } from './job-panel';
import { readJob } from './job-text';
import { contentsOf, opened } from './opening';
import { inputOf, type Outcome, type Project } from './project';
import { downloadJob } from './results/downloads';
import { MainPanel } from './results/main-panel';
import { isDesktop, solver } from './solver';
import { StartDialog } from './start';
import { StatusBar } from './status-bar';
import { saveOutcome, saveProject } from './storage';

interface Props {
  readonly first: Project;
  readonly firstOutcome: Outcome | undefined;
  readonly runsAtOnce: boolean;
}

interface Notice {
  readonly text: string;
  readonly isBusy?: boolean;
  readonly undo?: () => void;
}

/** It changes when the picture of the model would, and not with a modulus. */
function shapeKeyOf(text: string): string {
  const { materials = {}, analysis = {} } = readJob(text) ?? {};
  const { mesh, sets, sections, structure, phaseArray } = analysis;
  const cells = Object.entries(materials).filter(
    ([, spec]) => spec.mesh ?? spec.image ?? spec.geometry,
  );
  return JSON.stringify([cells, mesh, sets, sections, structure, phaseArray]);
}

function useWindowEvent<Name extends keyof WindowEventMap>(
  name: Name,
  listener: (event: WindowEventMap[Name]) => void,
): void {
  useLayoutEffect(() => {
    addEventListener(name, listener);
    return (): void => removeEventListener(name, listener);
  });
}

export function App({ first, firstOutcome, runsAtOnce }: Props): JSX.Element {
  const [project, showProject] = useState(first);
  const [outcome, showOutcome] = useState(firstOutcome);
  const [notice, setNotice] = useState<Notice>();
  const [isChoosing, setChoosing] = useState(false);
  const [isDragging, setDragging] = useState(false);
  const [savings, setSavings] = useState(0);
  // Each job that is begun gets fresh panels.
  const [generation, setGeneration] = useState(0);
  const latest = useRef(first);
  const latestOutcome = useRef(firstOutcome);
  const picker = useRef<HTMLInputElement>(null);
  const onlyAdds = useRef(false);

  const complain = (error: unknown): void => setNotice({ text: messageOf(error) });
  const unsaved = (error: unknown): void =>
    complain(`This work will not survive a reload (${messageOf(error)}). Download the job.`);
  const track = (saving: Promise<void>): void => {
    setSavings((count) => count + 1);
    void saving.catch(unsaved).then(() => setSavings((count) => count - 1));
  };
  const setProject = (next: Project): void => {
    showProject((latest.current = next));
    track(saveProject(next));
  };
  const setOutcome = (next: Outcome | undefined): void => {
    showOutcome((latestOutcome.current = next));
    track(saveOutcome(next));
  };
  const runner = useRunner(setOutcome);
  const { attempt } = runner;
  const isRunning = attempt?.state === 'running';
  useLayoutEffect(() => {
    if (!runsAtOnce) return;
    setProject(first);
    runner.start(first);
  }, []);
  useEffect(() => void (document.title = `${project.name} - twoscale`), [project.name]);

  const shapeKey = useMemo(() => shapeKeyOf(project.text), [project.text]);
  // On a first visit the result comes first, and workers for the picture and the forms would slow it.
  const waits =
    runsAtOnce && project === first && !outcome && (attempt?.state ?? 'running') === 'running';
  const preview = useAnswer(
    (signal) => solver.call('preview', [inputOf(project)], { signal }),
    [shapeKey, project.files],
    300,
    waits,
  );

  /** Undoing it is a replacement too, so that no work is lost either way. */
  const replace = (next: Project, nextOutcome?: Outcome): void => {
    const [previous, previousOutcome] = [latest.current, latestOutcome.current];
    runner.forget();
    setProject(next);
    setOutcome(nextOutcome);
    setGeneration((count) => count + 1);
    setNotice({
      text: `"${next.name}" has replaced "${previous.name}".`,
      undo: () => replace(previous, previousOutcome),
    });
  };
  const take = async (files: readonly File[], adds: boolean): Promise<void> => {
    if (files.length === 0) return;
    setChoosing(false);
    setNotice({ text: `Reading ${files[0].name}…`, isBusy: true });
    const given = await contentsOf(files);
    const own = latest.current;
    const next = adds
      ? { project: { ...own, files: { ...own.files, ...given } }, isNew: false }
      : await opened(own, given);
    if (next.isNew) return replace(next.project);
    setProject({ ...latest.current, files: next.project.files });
    setNotice({ text: `Added to the job's files: ${Object.keys(given).join(', ')}.` });
  };
  const pickFiles = (adds: boolean): void => {
    onlyAdds.current = adds;
    picker.current?.click();
  };
  const run = (): void => {
    setNotice(undefined);
    runner.start(latest.current);
  };

  useWindowEvent('keydown', (event) => {
    if (isChoosing) return;
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) run();
    else if (event.key === '.' && (event.ctrlKey || event.metaKey) && isRunning) runner.stop();
    else return;
    event.preventDefault();
  });
  // A desktop window would refuse to close, without asking.
  useWindowEvent('beforeunload', (event) => savings > 0 && !isDesktop && event.preventDefault());
  useWindowEvent('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setDragging(true);
  });
  useWindowEvent('dragleave', ({ relatedTarget }) => relatedTarget || setDragging(false));
  useWindowEvent('drop', (event) => {
    setDragging(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files], false).catch(complain);
  });

  const error =
    (attempt?.project === project ? attempt.error : undefined) ??
    (preview.isPending ? undefined : preview.error);
  return (
    <div class="workbench">
      <header class="bar">
        <Logo />
        <nav aria-label="Job">
          <button onClick={() => setChoosing(true)}>New</button>
          <button onClick={() => pickFiles(false)}>Open</button>
          <button onClick={() => downloadJob(project)}>Download job</button>
        </nav>
        <h1>{project.name}</h1>
        <button
          class={`run ${isRunning ? 'stop' : ''}`}
          title={isRunning ? 'Ctrl+.' : 'Ctrl+Enter'}
          onClick={isRunning ? runner.stop : run}
        >
          {isRunning ? 'Stop' : 'Run'}
        </button>
      </header>
      <JobPanel
        key={generation}
        project={project}
        groups={preview.value?.groups ?? {}}
        error={error}
        waits={waits}
        onChange={setProject}
        onAddFiles={() => pickFiles(true)}
        onProblem={complain}
      />
      <MainPanel
        key={-1 - generation}
        project={project}
        preview={preview}
        attempt={attempt}
        outcome={outcome}
        onOutcome={setOutcome}
      />
      <StatusBar attempt={attempt} outcome={outcome} isSaving={savings > 0} />
      {notice && (
        <p class="toast" role="alert">
          <span>{notice.text}</span>
          {notice.undo && (
            <button class="link" onClick={notice.undo}>
              Undo
            </button>
          )}
          {!notice.isBusy && (
            <button class="remove" aria-label="Dismiss" onClick={() => setNotice(undefined)}>
              ×
            </button>
          )}
        </p>
      )}
      {isChoosing && (
        <StartDialog
          onChoose={replace}
          onOpenFiles={() => pickFiles(false)}
          onClose={() => setChoosing(false)}
        />
      )}
      {isDragging && <div class="dropping">Drop a mesh, an image, a table or a job</div>}
      <input
        type="file"
        multiple
        hidden
        ref={picker}
        onChange={({ currentTarget }) => {
          take([...(currentTarget.files ?? [])], onlyAdds.current).catch(complain);
          currentTarget.value = '';
        }}
      />
    </div>
  );
}
