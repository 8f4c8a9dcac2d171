/** The worker's side of the pool. */

import { InputError, messageOf } from '../base/errors';
import { MaterialLibrary } from '../catalogue/library';
import type { Backend, BackendName } from '../core/backend';
import { Core } from '../core/core';
import { LocalPoints, type StateKind } from '../fe/point-set';
import type { LoadModule } from '../material/definition';
import type { Energies, Step } from '../material/material';
import type { Reply, Request, UpdateReply, WorkerMethods, WorkerSetup } from './protocol';

type OpenBackend = (name: BackendName) => Promise<Backend>;

class PointServer implements WorkerMethods {
  private library: MaterialLibrary | undefined;
  private readonly sets: LocalPoints[] = [];
  private readonly warnings = new Set<string>();
  private sent: number = 0;

  constructor(
    private readonly openBackend: OpenBackend,
    private readonly loadModule?: LoadModule,
  ) {}

  async open({ backend, materials, files }: WorkerSetup): Promise<void> {
    this.library = new MaterialLibrary(materials, {
      core: new Core(await this.openBackend(backend)),
      read: (path): Promise<Uint8Array> => {
        const bytes = files.get(path);
        return bytes ? Promise.resolve(bytes) : Promise.reject(new Error(`${path} was not sent.`));
      },
      loadModule: this.loadModule,
      warn: (message): void => void this.warnings.add(message),
    });
  }

  async allocate(set: number, name: string, count: number): Promise<void> {
    if (!this.library) throw new Error('The worker is not open.');
    this.sets[set] = new LocalPoints(await this.library.material(name), count);
    // The run has built the same material, and has warned of that.
    this.sent = this.warnings.size;
  }

  update(set: number, step: Step, strain: Float64Array): UpdateReply {
    const points = this.sets[set];
    points.strain.set(strain);
    const outcome = points.material.update(step, points);
    const { stress, tangent = new Float64Array(0) } = points;
    const warnings = [...this.warnings].slice(this.sent);
    this.sent = this.warnings.size;
    return { outcome, stress, tangent, warnings };
  }

  energies(set: number, step: Step): Promise<Energies | undefined> {
    return this.sets[set].energies(step);
  }

  commit(set: number): void {
    this.sets[set].commit();
  }

  rollback(set: number): void {
    this.sets[set].rollback();
  }

  state(set: number, which: StateKind, first: number, count: number): Promise<Float64Array> {
    return this.sets[set].state(which, first, count);
  }

  restore(set: number, first: number, count: number, state: Float64Array): Promise<void> {
    return this.sets[set].restore(first, count, state);
  }
}

/** Returns the function to call with each request that arrives. It resolves once that is answered. */
export function serve(
  openBackend: OpenBackend,
  send: (reply: Reply) => void,
  loadModule?: LoadModule,
): (r: Request) => Promise<void> {
  const server = new PointServer(openBackend, loadModule);
  const answer = async ({ method, args }: Request): Promise<Reply> => {
    try {
      return { value: await (server[method] as (...all: unknown[]) => unknown)(...args) };
    } catch (error) {
      if (error instanceof InputError)
        return { inputProblem: error.problem, details: error.details };
      return { bug: (error instanceof Error && error.stack) || messageOf(error) };
    }
  };
  let queue = Promise.resolve();
  return (request) => (queue = queue.then(() => answer(request)).then(send));
}
