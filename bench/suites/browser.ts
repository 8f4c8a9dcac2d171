/** The workbench in headless Chromium, as its user meets it. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { ending, launchChromium, press, serveWorkbench } from '../../scripts/chromium';
import type { Job, Result } from '../../src';
import { generate, geometrySchema } from '../../src/geometry/generate';
import { writeNpy } from '../../src/io/npy-write';
import type { VoxelImage } from '../../src/mesh/image';
import {
  type Comparison,
  median,
  requireAgreement,
  runCommand,
  scratch,
  type Suite,
} from '../harness';

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Each page has nothing cached or stored. The first visit meshes and homogenizes a ply by itself. */
async function firstResult(browser: Browser, url: string): Promise<Comparison> {
  const times: number[] = [];
  for (let i = 0; i < 5; i++) {
    const page = await browser.newPage();
    const isShown = (): boolean => !!document.querySelector('table[aria-label=Stiffness]');
    times.push(
      await secondsOf(() =>
        page.goto(url, { waitUntil: 'commit' }).then(() => page.waitForFunction(isShown)),
      ),
    );
    await page.close();
  }
  const ours = times.sort((a, b) => a - b)[2];
  return {
    work: 'from opening the page to a first result',
    ours,
    peer: 'the limit',
    theirs: 2,
    target: 1,
  };
}

async function resultOf(page: Page): Promise<Result<'homogenize'>> {
  await page.getByRole('tab', { name: 'Downloads' }).click();
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'result.json')]);
  return JSON.parse(readFileSync(await download.path(), 'utf8')) as Result<'homogenize'>;
}

async function image(browser: Browser, url: string): Promise<Comparison[]> {
  const folder = scratch('browser');
  const spheres = {
    type: 'spheres',
    packing: 'random',
    fraction: 0.25,
    elements: 'voxels',
    resolution: 64,
  };
  const file = join(folder, 'spheres.npy');
  writeFileSync(
    file,
    writeNpy(generate(geometrySchema.parse(spheres), () => undefined) as VoxelImage),
  );

  const page = await browser.newPage();
  page.setDefaultTimeout(600_000);
  await page.goto(url);
  await ending(page);
  await page.locator('input[type=file]').setInputFiles(file);
  await page.getByRole('tabpanel', { name: 'Model' }).locator('canvas[data-drawn=true]').waitFor();
  const ours = await secondsOf(() => press(page, 'Run').then(() => ending(page)));
  const inPage = await resultOf(page);
  await page.close();

  // As the workbench drafts it for a dropped image.
  const job: Job = {
    materials: {
      resin: { type: 'elastic', E: 3000, nu: 0.35 },
      glass: { type: 'elastic', E: 72000, nu: 0.22 },
      cell: { type: 'cell', image: 'spheres.npy', phases: { 0: 'resin', 1: 'glass' } },
    },
    analysis: { type: 'homogenize', material: 'cell' },
  };
  const time = (...flags: string[]): number =>
    median(3, () => {
      const { stiffness } = runCommand(job, folder, flags) as Result<'homogenize'>;
      requireAgreement(inPage.stiffness[0][0], stiffness[0][0], 1e-6);
    });
  const work = '64³ voxels in the page';
  return [
    { work, ours, peer: 'WASM in Node', theirs: time('--backend', 'wasm'), target: 1 / 1.5 },
    { work, ours, peer: 'native, 1 thread', theirs: time('--threads', '1'), target: 1 / 5 },
  ];
}

export const suite: Suite = async () => {
  const [site, browser] = await Promise.all([serveWorkbench(), launchChromium()]);
  try {
    return [await firstResult(browser, site.url), ...(await image(browser, site.url))];
  } finally {
    await browser.close();
    site.close();
  }
};
