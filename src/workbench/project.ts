/** What the user works on, and what came of it. The job's text is the one truth that forms edit. */

import type { Table } from '../io/csv';
import type { JobInput } from '../job/messages';
import type { Trace } from '../parallel/traced-points';
import type { Presentation } from '../report/model';

export type Bytes = Readonly<Record<string, Uint8Array>>;

export interface Project {
  readonly name: string;
  readonly text: string;
  readonly files: Bytes;
}

/** A mean-field estimate of the cell that was tested. */
export interface Estimate {
  readonly label: string;
  readonly tables: Readonly<Record<string, Table>>;
  readonly warnings: readonly string[];
}

export interface Outcome {
  /** As it was when the run began. */
  readonly project: Project;
  readonly presentation: Presentation;
  readonly traces: readonly Trace[];
  readonly written: Bytes;
  readonly seconds: number;
  readonly estimate?: Estimate;
}

export function jobFileOf({ name }: Project): string {
  return `${name}.yaml`;
}

export function inputOf(project: Project): JobInput {
  const job = jobFileOf(project);
  return { job, files: { ...project.files, [job]: project.text } };
}
