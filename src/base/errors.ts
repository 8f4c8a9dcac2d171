/** Keys and indices that lead to a value in a job. */
export type JobPath = readonly (string | number)[];

export interface InputErrorDetails {
  file?: string;
  /** Where in the file, such as `line 12` or `element 7`. */
  place?: string;
  path?: JobPath;
  remedy?: string;
}

/** Something that the user gave cannot be used. The command line ends with status 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly problem: string,
    readonly details: InputErrorDetails = {},
  ) {
    const { file, place, path, remedy } = details;
    const where = [file, place, path && formatPath(path)].filter(Boolean).join(', ');
    super(`${where && `${where}: `}${problem}.${remedy ? ` ${remedy}.` : ''}`);
  }

  /** The same error with more said about where it is. What it already says is kept. @internal */
  located(details: InputErrorDetails): InputError {
    return new InputError(this.problem, { ...details, ...this.details });
  }
}

/** The solver gave up. `result` holds the increments that converged. Exit status 3. */
export class ConvergenceError<Result = unknown> extends Error {
  override readonly name: string = 'ConvergenceError';

  constructor(
    message: string,
    readonly result: Result,
  ) {
    super(message);
  }
}

function formatPath(path: JobPath): string {
  return path
    .map((key, i) => (typeof key === 'number' ? `[${key}]` : i === 0 ? key : `.${key}`))
    .join('');
}

/** Runs `work`, and blames any input error that names no place of its own on `path` of the job. */
export async function blaming<T>(path: JobPath, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || error.details.file !== undefined) throw error;
    const inner = error.details.path ?? [];
    if (inner[0] === 'materials' || inner[0] === 'analysis') throw error;
    throw new InputError(error.problem, { ...error.details, path: [...path, ...inner] });
  }
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}
