/** The worker's side of the pool. */

import { InputError, messageOf } from '../base/errors';
import { MaterialLibrary } from '../catalogue/library';
import type { Backend, BackendName } from '../core/backend';
import { Core } from '../core/core';
import type { LoadModule } from '../material/definition';
import type { Material, Points, Step } from '../material/material';
import { allocatePoints } from '../material/points';
import type { Reply, Request, UpdateReply, WorkerMethods, WorkerSetup } from './protocol';

type OpenBackend = (name: BackendName) => Promise<Backend>;

class PointServer implements WorkerMethods {
  private library: MaterialLibrary | undefined;
  private readonly sets: { material: Material; points: Required<Points> }[] = [];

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
      warn: (): void => undefined, // the run has built the same materials, and has warned
    });
  }

  async allocate(set: number, name: string, count: number): Promise<void> {
    if (!this.library) throw new Error('The worker is not open.');
    const material = await this.library.material(name);
    this.sets[set] = { material, points: allocatePoints(material, count) };
  }

  update(set: number, step: Step, strain: Float64Array): UpdateReply {
    const { material, points } = this.sets[set];
    points.strain.set(strain);
    const outcome = material.update(step, points);
    return { outcome, stress: points.stress, tangent: points.tangent };
  }

  commit(set: number): void {
    const { committed, trial } = this.sets[set].points;
    committed.set(trial);
  }

  rollback(set: number): void {
    const { committed, trial } = this.sets[set].points;
    trial.set(committed);
  }
}

/** Returns the function to call with each request that arrives. */
export function serve(
  openBackend: OpenBackend,
  send: (reply: Reply) => void,
  loadModule?: LoadModule,
): (r: Request) => void {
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
  return (request) => {
    queue = queue.then(() => answer(request)).then(send);
  };
}
