import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from '../../src';
import {
  barFiles,
  barJob,
  downloaded,
  pictureOf,
  sphereMesh,
  useChromium,
} from '../support/browser';
import { expectClose, root, temporaryFolder } from '../support/helpers';

const open = useChromium();

async function reportOf(job: any, files = {}) {
  const out = temporaryFolder();
  const result: any = await run(job, { files, out }).catch(
    (error) => error.result ?? Promise.reject(error),
  );
  const url = pathToFileURL(join(out, 'report.html')).href;
  const { page, requests } = await open(url);
  const section = (name: string) =>
    page.locator('section', { has: page.getByRole('heading', { name, level: 2 }) });
  return { result, page, section, loadsNothing: () => expect(requests).toEqual([url]) };
}

it("shows a cell's constants, modulus, fields and shape, with its names as text", async () => {
  const name = `</script><img src=x onerror="document.title='ran'"><!--`;
  const materials = {
    [name]: { type: 'elastic', E: 3000, nu: 0.35 },
    glass: { type: 'elastic', E: 72000, nu: 0.22 },
    cell: { type: 'cell', mesh: 'cell.msh', phases: { '<b>matrix': name, particle: 'glass' } },
  };
  const job = { materials, analysis: { type: 'homogenize', material: 'cell' } };
  const { result, page, section, loadsNothing } = await reportOf(job, {
    'cell.msh': sphereMesh.replace('"matrix"', '"<b>matrix"'),
  });

  const E1 = await page.getByRole('row', { name: /^E1/ }).getByRole('cell').allTextContents();
  expect(Number(E1[1])).toBe(Number(result.engineering.E1.toPrecision(5)));
  expect(Number(E1[2]) < Number(E1[1]) && Number(E1[1]) < Number(E1[3])).toBe(true);
  for (const title of ['Directional modulus', 'Fields', 'Microstructure'])
    expect((await pictureOf(section(title).locator('canvas'))).covered).toBeGreaterThan(0.05);
  expect(await section('Microstructure').locator('.chip').allTextContents()).toEqual([
    `<b>matrix: ${name}`,
    'particle: glass',
  ]);
  expect(await page.locator('pre').textContent()).toContain(name);
  expect(await page.locator('img').count()).toBe(0);

  const plot = section('Directional modulus');
  const [, first] = String(await downloaded(page, plot.getByRole('button', { name: 'CSV' }))).split(
    '\n',
  );
  const { E1: along1, E2: along2 } = result.engineering;
  expectClose(first.split(',').map(Number), [0, along1, along1, along2], 1e-12);
  const svg = String(await downloaded(page, plot.getByRole('button', { name: 'SVG' })));
  const labels = await page.evaluate((text) => {
    const all = new DOMParser()
      .parseFromString(text, 'image/svg+xml')
      .querySelectorAll('svg .axis-label');
    return Array.from(all, (label) => label.textContent);
  }, svg);
  expect(labels).toEqual(['Angle (°)', "Young's modulus"]);
  loadsNothing();
});

it('shows a part in time, deformed and cut, and its localized cell', async () => {
  const job = barJob(2);
  job.analysis.localize = [[2, 1, 1]];
  const { page, section } = await reportOf(job, barFiles);
  expect(await page.locator('.axis-label').allTextContents()).toEqual(['Time', 'Force']);

  const fields = section('Fields');
  await fields.getByLabel('Field', { exact: true }).selectOption('displacement');
  await fields.getByLabel('Component').selectOption('x');
  const pictures = new Set<number>();
  const look = async () => pictures.add((await pictureOf(fields.locator('canvas'))).checksum);
  await fields.getByRole('img', { name: 'Displacement x from 0 to 0.05' }).waitFor();
  await look();
  await fields.getByRole('slider', { name: 'Time' }).fill('0');
  await fields.getByRole('img', { name: 'Displacement x from 0 to 0.025' }).waitFor();
  await look();
  await fields.getByLabel('Deformation').fill('20');
  await page.keyboard.press('Enter');
  await look();
  await fields.getByLabel('Cut', { exact: true }).selectOption('z');
  await look();
  await fields.getByLabel('Body').selectOption({ index: 1 });
  await fields.getByRole('button', { name: 'particle' }).waitFor();
  await look();
  expect(pictures.size).toBe(5);
});

it('shows a fit against its data', async () => {
  const { page } = await reportOf(join(root, 'examples/identify/job.yaml'));
  const legend = page.getByRole('group', { name: 'Stress against strain' }).getByRole('switch');
  expect(await legend.allTextContents()).toEqual(['s11 measured', 's11 model']);
  expect(await page.locator('pre').textContent()).toMatch(/^# The yield stress/);
});

it('is written when the solver gives up, and says so', async () => {
  const materials = { resin: { type: 'plastic', E: 3000, nu: 0.35, yield: 30 } };
  const { page, result } = await reportOf({
    materials,
    analysis: { type: 'test', material: 'resin', path: [{ s11: 40 }] },
  });
  expect(await page.locator('.notice.error').textContent()).toContain(result.stopped);
});
