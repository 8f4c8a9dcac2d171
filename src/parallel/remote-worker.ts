import { InputError } from '../base/errors';
import type { Reply, StartWorker, WorkerLink, WorkerMethods } from './protocol';

interface Waiter {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** Calls a worker's methods. After any failure, every call, waiting or new, is rejected with it. */
export class RemoteWorker {
  private readonly link: WorkerLink;
  private readonly waiting: Waiter[] = [];
  private failure: Error | undefined;

  constructor(start: StartWorker) {
    this.link = start({
      reply: (reply) => this.receive(reply),
      died: (reason) => this.stop(new Error(`A worker ended unexpectedly: ${reason}`)),
    });
  }

  call<Method extends keyof WorkerMethods>(
    method: Method,
    ...args: Parameters<WorkerMethods[Method]>
  ): Promise<Awaited<ReturnType<WorkerMethods[Method]>>> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.link.send({ method, args });
    });
  }

  /** A call that is not waited for. Should it fail, the next `call` says so. */
  tell<Method extends keyof WorkerMethods>(
    method: Method,
    ...args: Parameters<WorkerMethods[Method]>
  ): void {
    this.call(method, ...args).catch(() => undefined);
  }

  stop(reason: Error): void {
    if (this.failure) return;
    this.failure = reason;
    this.link.stop();
    for (const waiter of this.waiting.splice(0)) waiter.reject(reason);
  }

  private receive(reply: Reply): void {
    if ('value' in reply) this.waiting.shift()?.resolve(reply.value);
    else if ('bug' in reply) this.stop(new Error(`In a worker: ${reply.bug}`));
    else this.stop(new InputError(reply.inputProblem, reply.details));
  }
}
