import { InputError, messageOf } from '../base/errors';
import { gigabytes } from '../base/wording';
import type { Backend, CoreArgument } from './backend';

/**
 * The C++ core, with the objects made through it. They live until `release`, so whoever opens a
 * `scope` releases it; closing the back end at the end of a run frees whatever is left.
 */
export class Core {
  private readonly handles: number[] = [];

  constructor(readonly backend: Backend) {}

  call(name: string, ...args: CoreArgument[]): number {
    try {
      return this.backend.call(name, args);
    } catch (error) {
      if (messageOf(error) === 'out of memory') throw this.tooLarge('the model does not fit');
      throw error;
    }
  }

  /** Calls a function that makes an object, and returns its handle. */
  create(name: string, ...args: CoreArgument[]): number {
    const handle = this.call(name, ...args);
    this.handles.push(handle);
    return handle;
  }

  /** The same core, for objects that are to be released earlier than this one's. */
  scope(): Core {
    return new Core(this.backend);
  }

  release(): void {
    for (const handle of this.handles.splice(0)) this.call('release', handle);
  }

  /** Refuses work that cannot fit, before the system ends the process for it. */
  requireMemory(bytes: number, purpose: string): void {
    if (bytes > this.backend.memoryLimit)
      throw this.tooLarge(`${purpose} needs about ${gigabytes(bytes)}, which does not fit`);
  }

  private tooLarge(problem: string): InputError {
    const wasm = this.backend.name === 'wasm';
    return new InputError(
      `${problem} in the ${gigabytes(this.backend.memoryLimit)} of memory ${wasm ? 'that WASM can address' : 'of this machine'}`,
      { remedy: `Use a coarser mesh or image${wasm ? ', or the native back end' : ''}` },
    );
  }
}
