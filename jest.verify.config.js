// The reproductions that take too long for `npm test`.
module.exports = {
  ...require('./jest.config.js'),
  roots: ['<rootDir>/verify'],
  testTimeout: 3_600_000,
};
