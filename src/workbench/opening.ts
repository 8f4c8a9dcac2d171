/** What becomes of files that are dropped or opened. */

import { decodeText } from '../io/text';
import { jobTemplate } from '../job/template';
import { edited, readJob } from './job-text';
import type { Bytes, Project } from './project';
import { solver } from './solver';

const stemOf = (name: string): string => name.replace(/\.[^.]*$/, '') || name;

export async function contentsOf(files: readonly File[]): Promise<Bytes> {
  const entries = files.map(
    async (file) => [file.name, new Uint8Array(await file.arrayBuffer())] as const,
  );
  return Object.fromEntries(await Promise.all(entries));
}

function isJob(name: string, bytes: Uint8Array): boolean {
  if (/\.ya?ml$/i.test(name)) return true;
  return /\.json$/i.test(name) && !!readJob(decodeText(bytes))?.analysis.type;
}

async function projectOfShapes(names: readonly string[], files: Bytes): Promise<Project> {
  // A deck may come with the files that it includes, and pictures are the sections of one image.
  const includes = (name: string): boolean =>
    /\.inp$/i.test(name) && /^\*include/im.test(decodeText(files[name]));
  const first = names.find(includes) ?? names[0];
  const found = await solver.call('inspect', [first, files, {}]);
  let text = jobTemplate(first, found).replace(/^# Run this with.*\n/, '');
  const sections = names.filter((name) => /\.(png|tiff?)$/i.test(name));
  if (sections.length > 1 && sections.includes(first))
    text = edited(text, ['materials', 'composite', 'image'], sections);
  return { name: stemOf(first), text, files };
}

/**
 * A job replaces the present one, and so does a mesh or image that the present job does not name.
 * Other files join it. `isNew` tells which has happened.
 */
export async function opened(
  project: Project,
  given: Bytes,
): Promise<{ project: Project; isNew: boolean }> {
  const names = Object.keys(given).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const job = names.find((name) => isJob(name, given[name]));
  if (job !== undefined) {
    const { [job]: bytes, ...others } = given;
    const text = decodeText(bytes).replace(/\r\n?/g, '\n');
    const kept = Object.entries(project.files).filter(([name]) => text.includes(name));
    return {
      project: { name: stemOf(job), text, files: { ...Object.fromEntries(kept), ...others } },
      isNew: true,
    };
  }
  const shapes = names.filter((name) => !/\.(csv|tsv|txt|dat|xlsx|json)$/i.test(name));
  if (shapes.length === 0 || names.some((name) => project.text.includes(name)))
    return { project: { ...project, files: { ...project.files, ...given } }, isNew: false };
  return { project: await projectOfShapes(shapes, given), isNew: true };
}
