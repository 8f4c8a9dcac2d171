import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import type { Page } from 'playwright-core';
import { parse, stringify } from 'yaml';
import { ending, press, serveWorkbench, type Site } from '../../scripts/chromium';
import { answerWorkbench, run } from '../../src';
import {
  barFiles,
  barJob,
  downloaded,
  pictureOf,
  sphereMesh,
  useChromium,
} from '../support/browser';
import { expectClose, readStored, root, storedFiles } from '../support/helpers';

const open = useChromium();
let site: Site;
beforeAll(async () => void (site = await serveWorkbench()));
afterAll(() => site.close());

const tab = (page: Page, name: string) => page.getByRole('tab', { name }).click();
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const rowsOf = (csv: Buffer) =>
  String(csv)
    .trim()
    .split('\n')
    .map((line) => line.split(','));

async function drop(page: Page, files: Record<string, string>) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.locator('main').dispatchEvent('drop', { dataTransfer });
  await button(page, 'Dismiss').waitFor();
}

async function openWith(files: Record<string, string>) {
  const opened = await open(site.url);
  await drop(opened.page, files);
  return opened;
}

it('shows a first result by itself, also from a file', async () => {
  const { page } = await open(pathToFileURL(join(root, 'dist/workbench/index.html')).href);
  expect(await ending(page)).toMatch(/^Done/);
  // Along the fibres, a ply is a little stiffer than the rule of mixtures, 44,400.
  expect(await page.getByRole('table', { name: 'Engineering constants' }).textContent()).toMatch(
    /E3\s*444\d\d/,
  );
});

it("homogenizes a dropped mesh to Node's stiffness, and keeps the work over a reload", async () => {
  const { page, requests } = await openWith({ 'my cell.msh': sphereMesh });
  expect((await pictureOf(page.locator('canvas'))).covered).toBeGreaterThan(0.02);
  await page
    .getByRole('region', { name: 'Material resin' })
    .getByLabel('E', { exact: true })
    .fill('2500');
  await page
    .getByRole('region', { name: 'Material glass' })
    .getByLabel('Type or preset')
    .selectOption('preset glass');
  await page.keyboard.press('Control+Enter');
  await ending(page);
  await page.getByText('Saving…').waitFor({ state: 'detached' });
  await page.reload();

  await tab(page, 'Downloads');
  const files = unzipSync(await downloaded(page, button(page, 'Results as ZIP')));
  const textOf = (name: string) => Buffer.from(files[name]).toString();
  const materials = {
    resin: { type: 'elastic', E: 2500, nu: 0.35 },
    glass: { preset: 'glass' },
    composite: {
      type: 'cell',
      mesh: 'my cell.msh',
      phases: { matrix: 'resin', particle: 'glass' },
    },
  } as const;
  const { stiffness } = await run(
    { materials, analysis: { type: 'homogenize', material: 'composite' } },
    { files },
  );
  expectClose(JSON.parse(textOf('results/result.json')).stiffness, stiffness, 1e-9);
  expect(parse(textOf('my cell.yaml')).materials).toMatchObject(materials);
  expect(String(await downloaded(page, button(page, 'cards/abaqus.inp')))).toMatch(/\*Elastic/i);
  expect(await page.getByText('The job has changed').count()).toBe(0);
  expect(new Set(requests)).toEqual(new Set([site.url, `${site.url}workbench.js`]));
});

it.each(storedFiles().filter((file) => file.endsWith('workbench.json')))(
  'opens the work that a release kept, %s',
  async (file) => {
    const { page } = await open(site.url);
    await ending(page);
    await page.getByText('Saving…').waitFor({ state: 'detached' });
    const stored = readStored(file);
    await page.evaluate(async (text) => {
      const revive = (_, value) =>
        value?.base64 === undefined
          ? value
          : new globalThis[value.array](
              Uint8Array.from(atob(value.base64), (sign) => sign.charCodeAt(0)).buffer,
            );
      const request = indexedDB.open('twoscale');
      await new Promise((resolve) => (request.onsuccess = resolve));
      const store = request.result.transaction('workbench', 'readwrite').objectStore('workbench');
      store.clear();
      for (const [key, value] of Object.entries(JSON.parse(text, revive))) store.put(value, key);
      await new Promise((resolve) => (store.transaction.oncomplete = resolve));
    }, JSON.stringify(stored));
    await page.reload();

    const cell = page.getByRole('region', { name: 'Cell' });
    await cell.getByLabel('Element').fill('12');
    await page.keyboard.press('Enter');
    expect((await pictureOf(cell.locator('canvas'))).covered).toBeGreaterThan(0.1);
    await tab(page, 'Downloads');
    const files = unzipSync(await downloaded(page, button(page, 'Results as ZIP')));
    expect(Object.keys(files).sort()).toEqual(['bar.inp', 'bar.yaml', 'results/result.json']);
    const { history } = JSON.parse(Buffer.from(files['results/result.json']).toString());
    expectClose(history.reactions.left[2][0], -928.97783, 1e-7);
  },
);

it('draws the curve of an FE² job as it grows, and stops it', async () => {
  const { page } = await openWith({ ...barFiles, 'bar.yaml': stringify(barJob(100_000)) });
  await press(page, 'Run');
  const curve = page.locator('.curve').first();
  const first = await curve.getAttribute('d');
  await page.waitForFunction(
    (old) => document.querySelector('.curve')?.getAttribute('d') !== old,
    first,
  );
  await press(page, 'Stop');
  expect(await ending(page)).toMatch(/^Stopped at increment \d+ of 100000/);
  expect(await curve.count()).toBe(1);
});

it('opens the cell of a clicked point, with the stresses that the part had there', async () => {
  const job = barJob(3);
  const { page } = await openWith({ ...barFiles, 'bar.yaml': stringify(job) });
  await press(page, 'Run');
  await ending(page);
  const part = page.locator('canvas').first();
  await pictureOf(part);
  const { width, height } = (await part.boundingBox())!;
  await part.click({ position: { x: 0.7 * width, y: 0.55 * height } });

  const cell = page.getByRole('region', { name: 'Cell' });
  const last = await pictureOf(cell.locator('canvas'));
  expect(last.covered).toBeGreaterThan(0.1);
  expect(await cell.getByLabel('Element').inputValue()).toBe('12');
  const point = Number(await cell.getByLabel('Point').inputValue());
  const [columns, , ...rows] = rowsOf(await downloaded(page, button(page, 'CSV')));
  job.analysis.localize = [12];
  const { localized } = (await run(job, { files: barFiles })) as any;
  const expected = localized[point - 1].history.stress.map(([s11]) => s11);
  expectClose(
    rows.map((row) => Number(row[columns.indexOf('s11')])),
    expected,
    1e-7,
  );

  // The two scales share their time.
  await page.getByRole('slider', { name: 'Time' }).first().press('Home');
  await cell.getByText('Time 0.33333').waitFor();
  expect((await pictureOf(cell.locator('canvas'))).checksum).not.toBe(last.checksum);
});

it("lays a mean-field estimate over the cell's curve", async () => {
  const { materials } = barJob(1);
  const analysis = {
    type: 'test',
    material: 'composite',
    path: [{ increments: 3, e11: 0.02 }],
  } as any;
  const { page } = await openWith({ ...barFiles, 'test.yaml': stringify({ materials, analysis }) });
  await press(page, 'Run');
  await page.getByLabel('Scheme').selectOption('modified-secant');
  await press(page, 'Overlay');
  await page.getByRole('switch', { name: 's11, modified-secant' }).first().waitFor();
  const [columns, ...rows] = rowsOf(await downloaded(page, button(page, 'CSV').first()));
  expect(columns.slice(0, 2)).toEqual(['Strain of s11', 's11']);

  const linear = { type: 'homogenize', material: 'composite' } as const;
  const { fractions } = await run({ materials, analysis: linear }, { files: barFiles });
  const inclusions = [{ material: 'glass', fraction: fractions.particle }];
  materials.composite = {
    type: 'mean-field',
    scheme: 'modified-secant',
    matrix: 'resin',
    inclusions,
  };
  const { history } = await run<'test'>({ materials, analysis });
  expectClose(
    rows.map((row) => Number(row[3])),
    history.stress.map(([s11]) => s11),
    1e-9,
  );
});

it('begins from a geometry by keyboard, shows errors in place, and undoes a replacement', async () => {
  const { page } = await open(site.url);
  await button(page, 'New').waitFor();
  const keys = async (...names: string[]) => {
    for (const name of names) await page.keyboard.press(name);
  };
  await keys('Tab', 'Enter');
  await page.getByRole('dialog').waitFor();
  await keys('Tab', 'Tab', 'Enter');
  await page.getByRole('heading', { name: 'fibres' }).waitFor();
  const before = await pictureOf(page.locator('canvas'));

  await press(page, 'Remove glass');
  await press(page, 'Undo change');
  await button(page, 'Remove glass').waitFor();
  await page.getByLabel('fraction').fill('1.5');
  await keys('Enter');
  expect(await page.locator('.row.invalid').textContent()).toContain('must be below 1');
  await page.getByRole('tab', { name: 'Forms' }).press('ArrowRight');
  expect(await page.locator('.cm-lintRange-error').textContent()).toBe('fraction');
  await press(page, 'Show line 6');
  await keys('Control+ArrowRight', 'ArrowRight', 'ArrowRight', 'Delete', '0');
  await page.locator('.problem').waitFor({ state: 'detached' });
  await page.getByText('Updating…').waitFor({ state: 'detached' });
  expect(await page.getByLabel('The job as text').textContent()).toContain('fraction: 0.5');
  const after = await pictureOf(page.locator('canvas'));
  expect(after.checksum).not.toBe(before.checksum);
  await page.locator('canvas').press('ArrowUp');
  expect((await pictureOf(page.locator('canvas'))).covered).toBeLessThan(after.covered);

  await drop(page, { 'broken.msh': 'nothing' });
  await page
    .locator('.toast')
    .filter({ hasText: /^broken.msh/ })
    .waitFor();
  await drop(page, { 'other.yaml': 'materials: {}' });
  await press(page, 'Undo');
  expect(String(await downloaded(page, button(page, 'Download job')))).toContain('fraction: 0.5');
});

it('solves on the addon when a desktop app takes its ports', async () => {
  const { page } = await open('about:blank');
  await page.exposeFunction('ask', (call) => {
    const messages: any[] = [];
    return new Promise((resolve) =>
      answerWorkbench((message: any) => {
        if (!message.event?.file) messages.push(message);
        if (!message.event) resolve(messages);
      })(call),
    );
  });
  await page.addInitScript(() => {
    window['twoscaleDesktop'] = true;
    addEventListener('message', ({ data, ports: [port] }) => {
      if (data !== 'twoscale:connect') return;
      port.onmessage = async (event) =>
        (await window['ask'](event.data)).forEach((message) => port.postMessage(message));
    });
  });
  await page.goto(site.url);
  expect(await ending(page)).toMatch(/on the native back end/);
  expect(page.workers()).toEqual([]);
});
