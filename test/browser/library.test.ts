import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, relative } from 'node:path';
import { startServer } from '../../scripts/chromium';
import * as inNode from '../../src';
import { barFiles, barJob, useChromium } from '../support/browser';
import { expectClose, root, temporaryFolder } from '../support/helpers';

const open = useChromium();

// The plainest of static servers: it sends no header but the type.
const types = { '.html': 'text/html', '.js': 'text/javascript' };
const server = createServer(({ url }, response) => {
  const file = join(root, url!);
  if (url === '/')
    return response.setHeader('Content-Type', 'text/html').end('<link rel=icon href=data:,>');
  if (!existsSync(file) || !statSync(file).isFile()) return response.writeHead(404).end();
  return response
    .setHeader('Content-Type', types[extname(file)] ?? 'text/plain')
    .end(readFileSync(file));
});
let site: string;
beforeAll(async () => {
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  site = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
});
afterAll(() => void server.close());

/** In the page, the library's name. */
declare const twoscale: any;

async function openLibrary() {
  const opened = await open(site);
  await opened.page.evaluate(
    'import("/dist/browser.js").then((all) => { window.twoscale = all; })',
  );
  const refusalOf = (job: unknown, options: unknown) =>
    opened.page.evaluate(
      ([job, options]) =>
        twoscale.run(job, options).then(
          () => 'accepted',
          (error) => `${error instanceof twoscale.InputError} ${error.message}`,
        ),
      [job, options],
    );
  return { ...opened, refusalOf };
}

it('runs the example from a plain module script', async () => {
  const { page } = await open(`${site}examples/browser/index.html`);
  const { engineering } = await inNode.run<'homogenize'>(
    join(root, 'examples/homogenize/job.yaml'),
  );
  expect(await page.locator('output:not(:empty)').textContent()).toBe(
    `E1 = ${engineering.E1.toFixed(0)} MPa`,
  );
  expect(await page.getByRole('link').textContent()).toBe('Download the report');
  expect(await page.evaluate('crossOriginIsolated')).toBe(false);
});

it('loads the materials that Node has saved', async () => {
  const { page } = await openLibrary();
  for (const name of ['ntfa', 'rbf', 'fitted']) {
    const stored = JSON.parse(
      readFileSync(join(root, `test/data/stored/version-1/${name}.json`), 'utf8'),
    );
    const { history } = await page.evaluate(
      ({ job, files }) => twoscale.run(job, { files }),
      stored,
    );
    expectClose(history.stress, stored.expected, 1e-7);
  }
});

it("has Node's functions, and spreads FE² over workers with Node's result", async () => {
  const { page } = await openLibrary();
  const names = Object.keys(inNode).filter((name) => name !== 'answerWorkbench');
  expect(await page.evaluate(() => Object.keys(twoscale))).toEqual(names.sort());

  let workers = 0;
  page.on('worker', () => workers++);
  const { result, fractions, written } = await page.evaluate(
    async ([job, files]) => {
      const [fractions, written]: any[][] = [[], []];
      const onProgress = ({ fraction }) => fractions.push(fraction);
      const result = await twoscale.run(job, {
        files,
        threads: 3,
        onProgress,
        onFile: (name) => written.push(name),
      });
      return { result, fractions, written };
    },
    [barJob(2), barFiles],
  );
  const expected = await inNode.run<'structure'>(barJob(2), {
    files: barFiles,
    backend: 'wasm',
    threads: 1,
  });
  expectClose(result.history.reactions.right, expected.history.reactions.right, 1e-9);
  expect(result).toMatchObject({ backend: 'wasm', warnings: expected.warnings });
  expect(workers).toBe(1 + 3);
  expect(fractions).toEqual(expect.arrayContaining([0, 0.5, 1]));
  expect(written).toEqual(
    expect.arrayContaining(['result.json', 'fields/0002.vtu', 'report.html']),
  );
});

it('cancels an FE² job, ends its workers, and can run again', async () => {
  const { page } = await openLibrary();
  const reason = await page.evaluate(
    ([job, files]) => {
      const controller = new AbortController();
      const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
      return twoscale
        .run(job, { files, threads: 2, onProgress, signal: controller.signal })
        .catch(({ name }) => name);
    },
    [barJob(100_000), barFiles],
  );
  expect(reason).toBe('AbortError');
  await Promise.all(
    page.workers().map((worker) => new Promise((resolve) => worker.once('close', resolve))),
  );

  const gaveUp = await page.evaluate(() => {
    const materials = { resin: { type: 'plastic', E: 3000, nu: 0.35, yield: 30 } };
    return twoscale
      .test({ materials, material: 'resin', path: [{ increments: 2, s11: 40 }] })
      .catch((error) => error instanceof twoscale.ConvergenceError && error.result.history.time);
  });
  expect(gaveUp).toEqual([0, 0.5]);
});

it('loads no file and no code that it was not given', async () => {
  const { refusalOf, requests } = await openLibrary();
  const jobOf = (one: object) => ({
    materials: { one },
    analysis: { type: 'homogenize', material: 'one' },
  });
  const mesh = `${site}examples/meshes/sphere-tet4-small.msh`;
  expect(await refusalOf(jobOf({ type: 'cell', mesh }), {})).toMatch(
    /^true materials.one.mesh: the file .* was not given/,
  );
  const files = { 'law.js': 'postMessage("ran")' };
  expect(await refusalOf(jobOf({ type: 'user', module: 'law.js' }), { files })).toMatch(
    /^true .* does not run users' code/,
  );
  expect(requests).toEqual([site, `${site}dist/browser.js`]);

  const text =
    'materials:\n  one: { type: elastic, E: -1, nu: 0 }\nanalysis: { type: homogenize, material: one }';
  expect(await refusalOf('job.yaml', { files: { 'job.yaml': text } })).toMatch(
    /^true job.yaml, line 2, materials.one.E/,
  );
  expect(await refusalOf(barJob(1), { out: 'results' })).toMatch(
    /^true options.out: a page has no folders/,
  );
  expect(await refusalOf(barJob(1), { backend: 'native' })).toMatch(
    /^true there is no native back end here/,
  );
});

it('refuses a model that is too large for WASM', async () => {
  const { refusalOf } = await openLibrary();
  const job = barJob(1);
  job.analysis.mesh = 'block-40x40x40.raw';
  job.analysis.sets = { left: { x: 0 }, right: { x: 40 } };
  job.analysis.sections[0].set = 'all';
  const files = { ...barFiles, 'block-40x40x40.raw': '\0'.repeat(40 ** 3) };
  expect(await refusalOf(job, { files })).toMatch(
    /^true .* needs about .* GB, which does not fit in the 4 GB of memory that WASM can address/,
  );
});

describe('in a project without configuration', () => {
  const folder = temporaryFolder();
  const here = () => `${site}${relative(root, folder)}/`;
  const vite = join(root, 'node_modules/vite/bin/vite.js');
  beforeAll(() => {
    for (const file of ['package.json', 'dist/browser.js'])
      cpSync(join(root, file), join(folder, 'node_modules/twoscale', file));
    const page = (script: string) =>
      `<link rel="icon" href="data:,"><script type="module" src="./${script}"></script>`;
    writeFileSync(join(folder, 'package.json'), '{ "name": "app" }');
    writeFileSync(join(folder, 'index.html'), page('main.js'));
    writeFileSync(join(folder, 'bundled.html'), page('bundle.js'));
    writeFileSync(
      join(folder, 'main.js'),
      `import { homogenize } from 'twoscale';
      const geometry = { type: 'laminate', thicknesses: [1, 1] };
      const materials = {
        a: { type: 'elastic', E: 1, nu: 0 },
        b: { type: 'elastic', E: 3, nu: 0 },
        cell: { type: 'cell', geometry, phases: { layer1: 'a', layer2: 'b' } },
      };
      homogenize({ materials, material: 'cell' }).then(({ engineering: { E1, E3 } }) => {
        document.title = E1.toFixed(9) + ' ' + E3.toFixed(9);
      });`,
    );
  });
  async function expectLaminate(url: string) {
    const { page } = await open(url);
    await page.waitForFunction('document.title');
    expect(await page.title()).toBe('2.000000000 1.500000000');
    await page.close();
  }

  it('is bundled by esbuild', async () => {
    const args = ['main.js', '--bundle', '--outfile=bundle.js', '--log-level=error'];
    execFileSync(join(root, 'node_modules/.bin/esbuild'), args, { cwd: folder });
    await expectLaminate(`${here()}bundled.html`);
  });

  it('is bundled and served by Vite', async () => {
    execFileSync(process.execPath, [vite, 'build', '--base=./', '--logLevel=error'], {
      cwd: folder,
    });
    await expectLaminate(`${here()}dist/index.html`);
    const { url, close } = await startServer([vite, '--host=127.0.0.1', '--port=0'], folder);
    await expectLaminate(url).finally(close);
  });
});
