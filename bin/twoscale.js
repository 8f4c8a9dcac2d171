#!/usr/bin/env node
// Runs dist/cli.js from the bytecode that the build saved, which spares a tenth of a second. V8
// ignores bytecode of another version, and compiles as usual.
const { existsSync, readFileSync, realpathSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const folder = join(dirname(realpathSync(module.filename)), '..', 'dist');
const [filename, cache] = ['cli.js', 'cli.bytecode'].map((name) => join(folder, name));
const source = `(function (require, __dirname, __filename) {${readFileSync(filename, 'utf8')}\n})`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(source, { filename, cachedData });
if (process.env.TWOSCALE_SAVE_BYTECODE)
  process.on('exit', () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require, folder, filename);
