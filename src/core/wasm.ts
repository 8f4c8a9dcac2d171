/** Runs the bare WASM module, in Node and in browsers alike. Arrays are copied in and out. */

import { type Backend, type CoreArgument, type CoreArray, functionTable } from './backend';

interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  malloc(bytes: number): number;
  free(pointer: number): void;
  stackSave(): number;
  stackRestore(pointer: number): void;
  twoscale_open(threads: number): number;
  twoscale_functions(): number;
  twoscale_call(context: number, number: number, args: number, count: number): number;
}

/** sizeof(TwoscaleArgument) in wasm32 */
const argumentBytes = 24;

const arrayKinds: Partial<Record<string, string>> = {
  Float64Array: 'd',
  Float32Array: 'f',
  Int32Array: 'i',
  Uint8Array: 'b',
};

function bytesOf(array: CoreArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

function padded(bytes: number): number {
  return Math.ceil(bytes / 16) * 16;
}

function readText(memory: WebAssembly.Memory, pointer: number): string {
  const bytes = new Uint8Array(memory.buffer, pointer >>> 0);
  return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
}

async function instantiate(module: WebAssembly.Module): Promise<Exports> {
  // The C library asks for a few system calls, which the core reaches only when it aborts.
  const imports: Record<string, Record<string, (pointer: number) => void>> = {};
  for (const entry of WebAssembly.Module.imports(module))
    (imports[entry.module] ??= {})[entry.name] = (): void => {
      if (entry.name !== 'emscripten_notify_memory_growth')
        throw new Error(`The WASM core aborted (${entry.name}).`);
    };
  imports.twoscale.fail = (message): never => {
    throw new Error(readText(exports.memory, message));
  };
  const exports = (await WebAssembly.instantiate(module, imports)).exports as unknown as Exports;
  exports._initialize();
  return exports;
}

/** Each back end has an instance of its own, whose memory is returned when it is closed. */
class WasmBackend implements Backend {
  readonly name = 'wasm';
  readonly memoryLimit: number = 2 ** 32;
  private readonly find: ReturnType<typeof functionTable>;
  private readonly context: number;
  private wasm: Exports | undefined;

  constructor(wasm: Exports) {
    this.wasm = wasm;
    this.find = functionTable(readText(wasm.memory, wasm.twoscale_functions()));
    this.context = wasm.twoscale_open(1);
  }

  call(name: string, args: readonly CoreArgument[]): number {
    const { wasm } = this;
    if (!wasm) throw new Error('the context is closed');
    const { number, kinds } = this.find(name);

    let size = padded(args.length * argumentBytes);
    const offsets = args.map((arg) => {
      const offset = size;
      if (typeof arg !== 'number') size += padded(arg.byteLength);
      return offset;
    });
    const base = size < 2 ** 32 - 64 ? wasm.malloc(size + 16) >>> 0 : 0;
    if (base === 0) throw new Error('out of memory');

    const stack = wasm.stackSave();
    try {
      args.forEach((arg, i) =>
        write(wasm.memory, base + i * argumentBytes, arg, base + offsets[i]),
      );
      const result = wasm.twoscale_call(this.context, number, base, args.length);
      args.forEach((arg, i) => {
        // The memory may have grown, so views of it are made anew.
        if (typeof arg !== 'number' && kinds[i] < 'a')
          bytesOf(arg).set(new Uint8Array(wasm.memory.buffer, base + offsets[i], arg.byteLength));
      });
      return result;
    } finally {
      wasm.stackRestore(stack);
      wasm.free(base);
    }
  }

  close(): void {
    this.wasm = undefined;
  }
}

/** Writes a TwoscaleArgument at `at`, and an array's contents at `data`. */
function write(memory: WebAssembly.Memory, at: number, arg: CoreArgument, data: number): void {
  const view = new DataView(memory.buffer, at, argumentBytes);
  const kind = typeof arg === 'number' ? 'n' : (arrayKinds[arg[Symbol.toStringTag]] ?? '?');
  view.setUint32(16, kind.charCodeAt(0), true);
  if (typeof arg === 'number') {
    view.setFloat64(0, arg, true);
    return;
  }
  view.setUint32(8, data, true);
  view.setUint32(12, arg.length, true);
  new Uint8Array(memory.buffer, data, arg.byteLength).set(bytesOf(arg));
}

export async function openWasm(module: WebAssembly.Module): Promise<Backend> {
  return new WasmBackend(await instantiate(module));
}
