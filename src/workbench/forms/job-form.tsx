/** The whole job as forms: its analysis, its materials and its files. */

import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { Catalogue } from '../../job/catalogue';
import { formatBytes } from '../../report/view/format';
import { inline, type JobKeys, type Keys } from '../job-text';
import type { Bytes } from '../project';
import { Fields, retyped } from './fields';
import { Scope } from './inputs';

/** What an analysis starts with, so that it runs as soon as it is chosen. */
const beginnings: Partial<Record<string, Keys>> = {
  test: { path: [{ increments: 10, e11: 0.02 }] },
  structure: {
    sections: [{ set: 'all', material: 'composite' }],
    steps: [
      {
        increments: 5,
        displacements: [
          { set: 'left', x: 0, y: 0, z: 0 },
          { set: 'right', x: 0.1 },
        ],
      },
    ],
  },
};

function AnalysisCard({ job, catalogue }: { job: JobKeys; catalogue: Catalogue }): JSX.Element {
  const { edit, materials } = useContext(Scope);
  const type = inline(job.analysis.type);
  const choose = (next: string): void => {
    // A key of the same name may mean something else in another analysis.
    const { material = materials.at(-1), mesh } = job.analysis;
    const kept = retyped(
      { material, ...(mesh !== undefined && { mesh }) },
      next,
      catalogue.analyses[next],
    );
    edit(['analysis'], { ...kept, ...beginnings[next] });
  };
  return (
    <section class="form" aria-label="Analysis">
      <header>
        <select
          aria-label="Type of analysis"
          value={type}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {Object.keys(catalogue.analyses).map((name) => (
            <option value={name}>{name}</option>
          ))}
        </select>
      </header>
      <Fields
        key={type}
        schema={catalogue.analyses[type] ?? {}}
        path={['analysis']}
        value={job.analysis}
      />
    </section>
  );
}

function MaterialCard({
  name,
  spec,
  catalogue,
}: {
  name: string;
  spec: Keys;
  catalogue: Catalogue;
}): JSX.Element {
  const { edit } = useContext(Scope);
  const { materials, presets, summaries } = catalogue;
  const path = ['materials', name];
  const preset = Object.entries(presets).find(([key]) => key === spec.preset)?.[1];
  const type = preset?.spec.type ?? inline(spec.type);
  const choose = (choice: string): void => {
    const [kind, next] = choice.split(' ');
    const own: Keys = { ...preset?.spec, ...spec };
    edit(path, kind === 'preset' ? { preset: next } : retyped(own, next, materials[next]));
  };
  const chosen = preset ? `preset ${inline(spec.preset)}` : `type ${type}`;
  return (
    <section class="form" aria-label={`Material ${name}`}>
      <header>
        <h3 title={name}>{name}</h3>
        <select
          aria-label="Type or preset"
          title={preset?.source ?? summaries[type]}
          value={chosen}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          <optgroup label="Types">
            {Object.keys(materials)
              .filter((key) => key !== 'user')
              .map((key) => (
                <option value={`type ${key}`} title={summaries[key]}>
                  {key}
                </option>
              ))}
          </optgroup>
          <optgroup label="Presets, in MPa, mm, s and K">
            {Object.entries(presets).map(([key, { summary }]) => (
              <option value={`preset ${key}`} title={summary}>
                {key}
              </option>
            ))}
          </optgroup>
        </select>
        <button
          class="remove"
          aria-label={`Remove ${name}`}
          title="Remove"
          onClick={() => edit(path, undefined)}
        >
          ×
        </button>
      </header>
      {preset && <p class="hint">{preset.summary}. Grey values are the preset's.</p>}
      <Fields
        key={chosen}
        schema={materials[type] ?? {}}
        path={path}
        value={spec}
        inherited={preset?.spec}
      />
    </section>
  );
}

interface Props {
  readonly job: JobKeys;
  readonly catalogue: Catalogue;
  readonly files: Bytes;
  readonly onAddFiles: () => void;
  readonly onRemoveFile: (name: string) => void;
}

export function JobForm({ job, catalogue, files, onAddFiles, onRemoveFile }: Props): JSX.Element {
  const { edit } = useContext(Scope);
  const add = (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const input = event.currentTarget.elements[0] as HTMLInputElement;
    const name = input.value.trim();
    input.setCustomValidity(
      Object.hasOwn(job.materials, name) ? 'The job has a material of this name.' : '',
    );
    if (!name || !input.reportValidity()) return;
    edit(['materials', name], { type: 'elastic' });
    input.value = '';
  };
  return (
    <div class="forms">
      <h2>Analysis</h2>
      <AnalysisCard job={job} catalogue={catalogue} />
      <h2>Materials</h2>
      {Object.entries(job.materials)
        .reverse()
        .map(([name, spec]) => (
          <MaterialCard key={name} name={name} spec={spec} catalogue={catalogue} />
        ))}
      <form class="adding" onSubmit={add} noValidate>
        <input
          type="text"
          aria-label="Name of a new material"
          placeholder="Name of a new material"
        />
        <button>Add</button>
      </form>
      <h2>Files</h2>
      {Object.entries(files).map(([name, { length }]) => (
        <div class="file">
          <span>{name}</span>
          <span class="faint">{formatBytes(length)}</span>
          <button
            class="remove"
            aria-label={`Remove ${name}`}
            title="Remove"
            onClick={() => onRemoveFile(name)}
          >
            ×
          </button>
        </div>
      ))}
      <button onClick={onAddFiles}>Add files to this job</button>
    </div>
  );
}
