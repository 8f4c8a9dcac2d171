/** The dialog from which a new job begins. */

import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { inWords } from '../report/columns';
import { geometries, geometryProject, loadExamples } from './gallery';
import { GeometryIcon } from './geometry-icons';
import { useAnswer } from './hooks';
import type { Project } from './project';

interface Props {
  readonly onChoose: (project: Project) => void;
  readonly onOpenFiles: () => void;
  readonly onClose: () => void;
}

/** The examples' headings, with their analyses. The last takes the rest. */
const headings: Readonly<Record<string, readonly string[]>> = {
  'Effective properties': ['homogenize', 'relaxation'],
  'Virtual tests': ['test', 'campaign'],
  'Parts and FE²': ['structure', 'localize'],
  'Fits, reduced models and optimization': [],
};

function headingOf(analysis: string): string | undefined {
  const titles = Object.keys(headings);
  return titles.find((title) => headings[title].includes(analysis)) ?? titles.at(-1);
}

export function StartDialog({ onChoose, onOpenFiles, onClose }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const { value: examples = [] } = useAnswer(loadExamples, []);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  const choose = ({ name, text, files }: Project): void => {
    close();
    onChoose({ name, text, files });
  };
  return (
    <dialog
      ref={dialog}
      aria-label="New job"
      onClose={onClose}
      onClick={({ target }) => target === dialog.current && close()}
    >
      <header>
        <h2>New job</h2>
        <button class="remove" aria-label="Close" onClick={close}>
          ×
        </button>
      </header>
      <div class="choices">
        <button class="drop" onClick={onOpenFiles}>
          <b>Drop a mesh, an image or a job anywhere, or choose files</b>
          <span>Gmsh, Abaqus, Medit, VTK, NumPy, TIFF, PNG, raw. They stay on this computer.</span>
        </button>
        <h3>Built-in geometries</h3>
        <div class="geometries">
          {Object.keys(geometries).map((title) => (
            <button onClick={() => choose(geometryProject(title))}>
              <GeometryIcon title={title} />
              {title}
            </button>
          ))}
        </div>
        {Object.keys(headings).map((title) => (
          <>
            <h3>{title}</h3>
            <div class="examples">
              {examples
                .filter(({ analysis }) => headingOf(analysis) === title)
                .map((example) => (
                  <button
                    onClick={() => choose(example)}
                    title={example.description}
                    data-example={example.name}
                  >
                    <b>
                      {inWords(example.name.replaceAll('-', ' '))
                        .replace(/^Fe2/, 'FE²')
                        .replace(/^Ntfa/, 'NTFA')}
                    </b>
                    <span>{example.description}</span>
                  </button>
                ))}
            </div>
          </>
        ))}
      </div>
    </dialog>
  );
}
