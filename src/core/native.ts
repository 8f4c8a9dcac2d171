import { type Backend, type CoreArgument, functionTable } from './backend';

/** What native/addon/addon.cpp exports. */
export interface Addon {
  readonly functions: string;
  readonly Context: new (threads: number) => {
    call(number: number, ...args: CoreArgument[]): number;
    close(): void;
  };
}

export function openNative(addon: Addon, threads: number, memoryLimit: number): Backend {
  const find = functionTable(addon.functions);
  const context = new addon.Context(threads);
  return {
    name: 'native',
    memoryLimit,
    call: (name, args) => context.call(find(name).number, ...args),
    close: () => context.close(),
  };
}
