/** A front end's side of its connections to the solver. It holds none of the solver's code. */

import {
  type ServiceCall,
  type ServiceEvent,
  type ServiceMessage,
  type ServiceMethods,
  unpackError,
} from './messages';

export interface Connection {
  send(call: ServiceCall): void;
  /** Ends the worker or process at once, whatever it is doing. */
  close(): void;
}

export interface ConnectionListener {
  message(message: ServiceMessage): void;
  died(reason: string): void;
}

export type Connect = (listener: ConnectionListener) => Promise<Connection>;

export interface CallOptions {
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: ServiceEvent) => void;
}

type Answer<Method extends keyof ServiceMethods> = Awaited<ReturnType<ServiceMethods[Method]>>;

interface Line {
  readonly connection: Promise<Connection>;
  /** That of the call in hand. */
  listener?: ConnectionListener;
  timer?: ReturnType<typeof setTimeout>;
}

/** An idle connection has its code compiled, and is kept for so many milliseconds. */
const patience = 60_000;

export class ServiceClient {
  private readonly idle = new Set<Line>();

  constructor(private readonly connect: Connect) {}

  /** Calls that overlap get a connection each. */
  call<Method extends keyof ServiceMethods>(
    method: Method,
    args: Parameters<ServiceMethods[Method]>,
    { signal, onEvent }: CallOptions = {},
  ): Promise<Answer<Method>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const line = this.take();
      const release = (): void => {
        line.listener = undefined;
        signal?.removeEventListener('abort', abort);
      };
      const fail = (error: Error): void => {
        release();
        this.end(line);
        reject(error);
      };
      const abort = (): void => fail(signal?.reason as Error);
      signal?.addEventListener('abort', abort);
      line.listener = {
        died: (reason): void =>
          fail(
            new Error(
              `The solver ended unexpectedly (${reason}). The model may be too large for the memory.`,
            ),
          ),
        message: (message): void => {
          try {
            if ('event' in message) return onEvent?.(message.event);
          } catch (error) {
            return fail(error as Error);
          }
          release();
          this.rest(line);
          if ('error' in message) reject(unpackError(message.error));
          else resolve(message.value as Answer<Method>);
        },
      };
      line.connection
        .then((connection) => line.listener && connection.send({ method, args }))
        .catch(fail);
    });
  }

  /** Opens a connection ahead of the first call. */
  prepare(): void {
    this.rest(this.take());
  }

  /** Ends the connections that are idle. */
  close(): void {
    for (const line of this.idle) this.end(line);
  }

  private take(): Line {
    for (const line of this.idle) {
      clearTimeout(line.timer);
      this.idle.delete(line);
      return line;
    }
    const line: Line = {
      connection: this.connect({
        message: (message) => line.listener?.message(message),
        died: (reason) => (line.listener ? line.listener.died(reason) : this.end(line)),
      }),
    };
    return line;
  }

  private rest(line: Line): void {
    this.idle.add(line);
    line.timer = setTimeout(() => this.end(line), patience);
  }

  private end(line: Line): void {
    clearTimeout(line.timer);
    this.idle.delete(line);
    line.connection.then((connection) => connection.close()).catch(() => undefined);
  }
}

/** Over a port whose other end is served by `answerWorkbench`, and ends when the port is closed. */
export function connectionOver(port: MessagePort, listener: ConnectionListener): Connection {
  port.addEventListener('message', ({ data }: MessageEvent<ServiceMessage>) =>
    listener.message(data),
  );
  port.addEventListener('close', () => listener.died('its port was closed'));
  port.start();
  return { send: (call) => port.postMessage(call), close: () => port.close() };
}
