import { join } from 'node:path';
import { nodeHost } from '../../src/node/host';
import { backends, root } from '../support/helpers';
import { runSpoiled, runValid, sessions } from './core-calls';
import { seeds } from './random';

function loadAddon() {
  const module = { exports: {} as any };
  process.dlopen(module, join(root, 'build', 'native', 'Release', 'twoscale.node'));
  return module.exports;
}

it('the sessions call every function of the core', async () => {
  const backend = await nodeHost.openBackend('native', 1);
  const called = new Set(sessions.flatMap(([, session]) => runValid(backend, session)));
  expect([...called].sort()).toEqual(loadAddon().functions.match(/^\S+/gm).sort());
});

describe.each(backends)('on the %s back end', (name) => {
  it('wrong lengths, indices and handles are refused, or do no harm', async () => {
    const outcomes = new Set<boolean>();
    for (const [, session, runs] of sessions) {
      const calls = runValid(await nodeHost.openBackend(name, 1), session).length;
      for (const seed of seeds(name === 'wasm' ? runs / 4 : runs)) {
        const backend = await nodeHost.openBackend(name, 1);
        outcomes.add(runSpoiled(backend, session, calls, seed));
        backend.close();
      }
    }
    expect(outcomes.size).toBe(2);
  });
});

it('the addon refuses what is no array of its own, and a closed context', () => {
  const { Context, functions } = loadAddon();
  const number = functions.match(/^\S+/gm).indexOf('elements.matrix');
  const context = new Context(1);
  const create = (items) => () => context.call(number, 1, 1, Int32Array.of(0, 1), items);
  expect(create(Int32Array.of(0))()).toBe(1);
  const shared = new Int32Array(new SharedArrayBuffer(4));
  for (const wrong of [shared, [0], '0', null, { length: 1 }, Uint32Array.of(0)])
    expect(create(wrong)).toThrow(/wrong type/);
  const detached = Int32Array.of(0);
  structuredClone(detached, { transfer: [detached.buffer] });
  expect(create(detached)).toThrow(/malformed/);
  for (const unknown of [-1, 1e6]) expect(() => context.call(unknown)).toThrow(/no such function/);
  expect(() => context.call(...Array(99).fill(0))).toThrow(/malformed/);
  expect(() => context.call.call({}, 0, 0)).toThrow();
  context.close();
  expect(create(Int32Array.of(0))).toThrow(/closed/);
});
