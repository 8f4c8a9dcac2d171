import type { Backend, BackendName } from '../core/backend';
import type { LoadModule } from '../material/definition';
import type { StartWorker } from '../parallel/protocol';
import type { ReportKit } from '../report/html';

/** What differs between Node and a browser. */
export interface Host {
  readonly cores: number;
  /** Under MPI: each rank is one worker, whatever the threads. */
  readonly ranks?: number;
  readonly startWorker: StartWorker;
  /** A host that leaves this out refuses jobs with a law of the user's. */
  readonly loadModule?: LoadModule;
  /** The one back end of a host that has no choice. */
  readonly only?: BackendName;
  readonly report: ReportKit;
  /** Rejects, with the reason, if that back end is not available. */
  openBackend(name: BackendName, threads: number): Promise<Backend>;
}
