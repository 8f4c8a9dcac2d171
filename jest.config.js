module.exports = {
  roots: ['<rootDir>/test'],
  testEnvironment: 'node',
  transform: { '\\.ts$': ['ts-jest', { tsconfig: 'tsconfig.all.json', diagnostics: false }] },
  // Globals are slow to look up in Jest's sandbox, and laws use these in their hot loops.
  sandboxInjectedGlobals: ['Math', 'Number', 'Float64Array'],
  setupFiles: ['<rootDir>/test/support/seed.ts'],
  testTimeout: 120_000,
  maxWorkers: 2,
};
