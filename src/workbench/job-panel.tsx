/** The left side: the job as forms or as text, and what is wrong with it. */

import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { InputError } from '../base/errors';
import type { Preview } from '../job/messages';
import { Editor, type Mark } from './editor';
import { type FormScope, Scope } from './forms/inputs';
import { JobForm } from './forms/job-form';
import { useAnswer } from './hooks';
import { edited, readJob } from './job-text';
import { inputOf, jobFileOf, type Project } from './project';
import { solver } from './solver';
import { Tabs } from './tabs';

interface Props {
  readonly project: Project;
  readonly groups: Preview['groups'];
  /** Of reading its files, or of running it. */
  readonly error: Error | undefined;
  /** Whether to leave the solver alone for now. */
  readonly waits: boolean;
  readonly onChange: (project: Project) => void;
  readonly onAddFiles: () => void;
  readonly onProblem: (error: Error) => void;
}

function markOf(error: InputError | undefined, project: Project): Mark | undefined {
  const { file, place, path } = error?.details ?? {};
  const line = file === jobFileOf(project) && /^line (\d+)$/.exec(place ?? '');
  return error && line
    ? { line: Number(line[1]), key: String(path?.at(-1)), message: error.message }
    : undefined;
}

export function JobPanel({
  project,
  groups,
  error,
  waits,
  onChange,
  onAddFiles,
  onProblem,
}: Props): JSX.Element {
  const [tab, setTab] = useState('Forms');
  const [jump, setJump] = useState(0);
  // The texts before and after each change by a form. The editor has an undo of its own.
  const [changes, setChanges] = useState<readonly (readonly [string, string])[]>([]);
  const job = useMemo(() => readJob(project.text), [project.text]);
  const catalogue = useAnswer(() => solver.call('catalogue', []), [], 0, waits);
  const check = useAnswer(
    () => solver.call('check', [inputOf({ ...project, files: {} })]),
    [project.text],
    250,
    waits,
  );
  const problem = check.error ?? error;
  const inputError = problem instanceof InputError ? problem : undefined;
  const mark = markOf(inputError, project);

  const scope: FormScope = {
    materials: Object.keys(job?.materials ?? {}),
    files: Object.keys(project.files),
    groups,
    error: inputError,
    edit(path, value): void {
      try {
        const text = edited(project.text, path, value);
        if (text !== project.text) setChanges([...changes, [project.text, text]]);
        onChange({ ...project, text });
      } catch (refusal) {
        onProblem(refusal as Error);
      }
    },
  };
  const removeFile = (name: string): void =>
    onChange({
      ...project,
      files: Object.fromEntries(Object.entries(project.files).filter(([own]) => own !== name)),
    });
  const [before = '', after] = changes.at(-1) ?? [];
  const undo = (): void => {
    setChanges(changes.slice(0, -1));
    onChange({ ...project, text: before });
  };
  const showMark = (): void => {
    setTab('Text');
    setJump(jump + 1);
  };

  return (
    <aside aria-label="Job" class={tab === 'Text' ? 'broad' : ''}>
      <Tabs label="Job" names={['Forms', 'Text']} chosen={tab} onChoose={setTab}>
        {tab === 'Forms' && (
          <button class="small" disabled={after !== project.text} onClick={undo}>
            Undo change
          </button>
        )}
      </Tabs>
      <div role="tabpanel" aria-label={tab}>
        {tab === 'Text' ? (
          <Editor
            text={project.text}
            mark={mark}
            jump={jump}
            onChange={(text) => onChange({ ...project, text })}
          />
        ) : !job ? (
          <p class="empty">The forms need valid YAML. Correct the text first.</p>
        ) : (
          catalogue.value && (
            <Scope.Provider value={scope}>
              <JobForm
                job={job}
                catalogue={catalogue.value}
                files={project.files}
                onAddFiles={onAddFiles}
                onRemoveFile={removeFile}
              />
            </Scope.Provider>
          )
        )}
      </div>
      {problem && (
        <p class="problem" role="alert">
          {problem.message}{' '}
          {mark && (
            <button class="link" onClick={showMark}>
              Show line {mark.line}
            </button>
          )}
        </p>
      )}
    </aside>
  );
}
