// For verify/index.ts: the reproductions that take too long for `npm test`, beside quick ones.
module.exports = {
  ...require('./jest.config.js'),
  roots: ['<rootDir>/verify', '<rootDir>/test'],
  testTimeout: 3_600_000,
};
