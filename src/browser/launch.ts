/** Starts the workers of src/browser/worker.ts, from a page or from one another. */

/** A worker's first message. */
export interface Kit {
  /** A run has one worker for the job, which starts the others for its material points. */
  readonly role: 'job' | 'points';
  readonly script: Blob;
  readonly core: WebAssembly.Module;
  /** The report's script, still packed. */
  readonly report: string;
}

const addresses = new WeakMap<Blob, string>();

export function launch<Message>(
  kit: Kit,
  receive: (message: Message) => void,
  died: (reason: string) => void,
): Worker {
  const address = addresses.get(kit.script) ?? URL.createObjectURL(kit.script);
  addresses.set(kit.script, address);
  const worker = new Worker(address, { name: `twoscale ${kit.role}` });
  worker.onmessage = ({ data }: MessageEvent<Message>): void => receive(data);
  worker.onmessageerror = (): void => died('a message could not be read');
  worker.onerror = (event): void => {
    event.preventDefault();
    died(
      event.message ||
        'no worker could start; a content security policy must allow "worker-src blob:"',
    );
  };
  worker.postMessage(kit);
  return worker;
}
