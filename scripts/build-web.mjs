// The bundles that run in a browser: the report's script, the library, and the workbench.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { gzipSync } from 'node:zlib';
import { filesIn } from './shell.mjs';

const wasmFile = 'dist/twoscale.wasm';

/** Not those that load code, which a page does not do. */
function exampleFolders() {
  return readdirSync('examples')
    .map((name) => `examples/${name}`)
    .filter((folder) => existsSync(`${folder}/job.yaml`))
    .filter((folder) => !/type: user\b/.test(readFileSync(`${folder}/job.yaml`, 'utf8')));
}

function filesOfExample(folder) {
  const job = readFileSync(`${folder}/job.yaml`, 'utf8');
  const isNamed = (file) => job.includes(file.split('/').at(-1));
  const own = readdirSync(folder)
    .filter((name) => name.includes('.'))
    .map((name) => `${folder}/${name}`);
  return [...own, ...filesIn('examples/meshes')].filter(
    (file) => !file.endsWith('/job.yaml') && isNamed(file),
  );
}

export function webInputs() {
  const examples = exampleFolders().flatMap((folder) => [
    `${folder}/job.yaml`,
    ...filesOfExample(folder),
  ]);
  return [...examples, ...(existsSync(wasmFile) ? [wasmFile] : [])];
}

/** As src/workbench/gallery.ts reads it. */
function gallery() {
  const files = {};
  const examples = exampleFolders().map((folder) => ({
    name: folder.split('/')[1],
    text: readFileSync(`${folder}/job.yaml`, 'utf8').replaceAll('../meshes/', ''),
    paths: filesOfExample(folder).map(
      (path) => ((files[path] = readFileSync(path, 'latin1')), path),
    ),
  }));
  return JSON.stringify({ examples, files });
}

/** Serves imports of `packed:name`. */
function packing(contents) {
  return {
    name: 'packed',
    setup(build) {
      build.onResolve({ filter: /^packed:/ }, ({ path }) => ({ path, namespace: 'packed' }));
      build.onLoad({ filter: /./, namespace: 'packed' }, ({ path }) => ({
        contents: gzipSync(contents[path.slice('packed:'.length)]).toString('base64'),
        loader: 'text',
      }));
    },
  };
}

const bundled = [];

async function bundle(entry, options = {}) {
  const { build } = await import('esbuild');
  const { outputFiles, metafile } = await build({
    metafile: true,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    target: 'es2022',
    loader: { '.css': 'text' },
    logLevel: 'warning',
    ...options,
  });
  bundled.push(...Object.keys(metafile.inputs));
  return outputFiles[0].text;
}

/** Returns the files that went into the bundles. */
export async function buildWeb() {
  const report = await bundle('src/report/page.tsx');
  if (/<\/script|<!--/i.test(report) || /\P{ASCII}/u.test(report))
    throw new Error("The report's script must be ASCII, and must not end its own element.");
  writeFileSync('dist/report.js', report);
  if (!existsSync(wasmFile)) return bundled;

  const worker = await bundle('src/browser/worker.ts');
  const plugins = [packing({ report, worker, wasm: readFileSync(wasmFile), gallery: gallery() })];
  writeFileSync(
    'dist/browser.js',
    await bundle('src/browser/index.ts', { format: 'esm', plugins }),
  );
  mkdirSync('dist/workbench', { recursive: true });
  writeFileSync('dist/workbench/workbench.js', await bundle('src/workbench/main.tsx', { plugins }));
  copyFileSync('src/workbench/index.html', 'dist/workbench/index.html');
  return bundled;
}
