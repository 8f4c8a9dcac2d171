export type BackendName = 'native' | 'wasm';
export type BackendChoice = BackendName | 'auto';

export type CoreArray = Float64Array | Float32Array | Int32Array | Uint8Array;
export type CoreArgument = number | CoreArray;

/** One context of the core's C interface (native/interface/twoscale.h), native or in WASM. */
export interface Backend {
  readonly name: BackendName;
  /** Bytes that the core can hope to allocate. */
  readonly memoryLimit: number;
  call(name: string, args: readonly CoreArgument[]): number;
  close(): void;
}

export interface CoreFunction {
  readonly number: number;
  /** A letter for each argument, in upper case for an array that is written. */
  readonly kinds: string;
}

/** Reads the listing that `twoscale_functions` gives, and returns a look-up by name. */
export function functionTable(listing: string): (name: string) => CoreFunction {
  const table = new Map<string, CoreFunction>();
  listing.split('\n').forEach((line, number) => {
    const [name, kinds] = line.split(' ');
    table.set(name, { number, kinds });
  });
  return (name) => {
    const found = table.get(name);
    if (!found) throw new Error(`The core has no function "${name}". Run "npm run build".`);
    return found;
  };
}
