// Builds the addon from binding.gyp, in a copy of the sources, and runs a job with it.
import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildWithGyp } from './products.mjs';
import { main, root, run } from './shell.mjs';

await main(() => {
  const folder = join(root, 'build', 'gyp');
  rmSync(folder, { recursive: true, force: true });
  for (const path of ['binding.gyp', 'native', 'scripts'])
    cpSync(path, join(folder, path), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');

  buildWithGyp(folder);
  const job = ['examples/homogenize/job.yaml', '--backend', 'native', '--out', join(folder, 'out')];
  run('node', ['bin/twoscale.js', 'run', ...job], {
    TWOSCALE_ADDON: join(folder, 'build/Release/twoscale.node'),
  });
});
