import { zipSync } from 'fflate';
import type { JSX } from 'preact';
import { bytesOf } from '../../job/given-files';
import { download, formatBytes } from '../../report/view/format';
import { withBareNames } from '../job-text';
import { type Bytes, jobFileOf, type Outcome, type Project } from '../project';

const isCard = (name: string): boolean => /^(cards|materials)\/|^section\.inp$/.test(name);

function jobFiles(project: Project): Bytes {
  const text = withBareNames(project.text, Object.keys(project.files));
  return { ...project.files, [jobFileOf(project)]: bytesOf(text) };
}

/** Fields hardly shrink, and packing them would hold up the page. */
function zipOf(files: Bytes): Uint8Array {
  return zipSync({ ...files }, { level: 0 });
}

export function downloadJob(project: Project): void {
  if (Object.keys(project.files).length === 0) download(jobFileOf(project), project.text);
  else download(`${project.name}.zip`, zipOf(jobFiles(project)));
}

function FileCard({
  title,
  files,
  zip,
  hint,
}: {
  title: string;
  files: Bytes;
  zip?: () => void;
  hint?: string;
}): JSX.Element {
  return (
    <figure class="card">
      <figcaption>
        <h3>{title}</h3>
        <span />
        {zip && (
          <button class="small" aria-label={`${title} as ZIP`} onClick={zip}>
            All as ZIP
          </button>
        )}
      </figcaption>
      <div class="scroll">
        {Object.entries(files).map(([name, bytes]) => (
          <div class="file">
            <span>
              <button class="link" onClick={() => download(name.replace(/.*\//, ''), bytes)}>
                {name}
              </button>
            </span>
            <span class="faint">{formatBytes(bytes.length)}</span>
          </div>
        ))}
        {hint && <p class="hint">{hint}</p>}
      </div>
    </figure>
  );
}

export function Downloads({ outcome: { project, written } }: { outcome: Outcome }): JSX.Element {
  const where = (test: (name: string) => boolean): Bytes =>
    Object.fromEntries(Object.entries(written).filter(([name]) => test(name)));
  const cards = where(isCard);
  const inFolder = Object.entries(written).map(
    ([name, bytes]) => [`results/${name}`, bytes] as const,
  );
  const zipAll = (): void =>
    download(
      `${project.name}-results.zip`,
      zipOf({ ...jobFiles(project), ...Object.fromEntries(inFolder) }),
    );
  const hasFields = Object.keys(written).some((name) => name.endsWith('.vtu'));
  return (
    <div class="grid">
      <FileCard
        title="Results"
        files={where((name) => !isCard(name) && !/\.(vtu|pvd)$/.test(name))}
        zip={zipAll}
        hint={`The ZIP file also holds the job${hasFields ? ', and the fields for ParaView' : ''}.`}
      />
      <FileCard
        title="Material cards"
        files={cards}
        hint={
          Object.keys(cards).length
            ? undefined
            : 'They come from homogenize, identify, prony and train.'
        }
      />
      <FileCard
        title="Job"
        files={jobFiles(project)}
        zip={() => download(`${project.name}.zip`, zipOf(jobFiles(project)))}
        hint={`On the command line: twoscale run ${jobFileOf(project)}`}
      />
    </div>
  );
}
