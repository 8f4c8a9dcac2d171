// As CommonJS, `await import()` becomes a `require`, which Jest's sandbox can serve.
const tsconfig = {
  module: 'CommonJS',
  moduleResolution: 'Node10',
  rootDir: '.',
  declaration: false,
  emitDeclarationOnly: false,
};

module.exports = {
  roots: ['<rootDir>/test'],
  testEnvironment: 'node',
  transform: { '\\.ts$': ['ts-jest', { tsconfig, diagnostics: false }] },
  // Globals are slow to look up in Jest's sandbox, and laws use these in their hot loops.
  sandboxInjectedGlobals: ['Math', 'Number', 'Float64Array'],
  setupFiles: ['<rootDir>/test/support/seed.ts'],
  // examples/electron is a package of its own, in which ours is not installed.
  moduleNameMapper: { '^twoscale/(workbench/.*)': '<rootDir>/dist/$1' },
  testTimeout: 120_000,
  maxWorkers: 2,
};
