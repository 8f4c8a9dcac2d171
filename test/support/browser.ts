import { readFileSync } from 'node:fs';
import type { Browser, Locator, Page } from 'playwright-core';
import { launchChromium } from '../../scripts/chromium';
import { exampleMesh } from './helpers';

/** Gives a way to open pages. A page's uncaught errors and broken policies fail its test. */
export function useChromium() {
  let browser: Browser;
  let problems: string[] = [];
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    const found = problems;
    problems = [];
    expect(found).toEqual([]);
  });
  return async (url: string) => {
    const page = await browser.newPage({ viewport: { width: 1300, height: 800 } });
    const requests: string[] = [];
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => problems.push(String(error.stack)));
    page.on('console', (note) => note.type() === 'error' && problems.push(note.text()));
    page.on(
      'request',
      (request) => request.url().startsWith('blob:') || requests.push(request.url()),
    );
    await page.goto(url);
    return { page, requests };
  };
}

export async function downloaded(page: Page, button: Locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await download.path());
}

/** What a viewer shows, once it has drawn: the share of its pixels that are covered, and a checksum. */
export async function pictureOf(canvas: Locator) {
  await canvas.and(canvas.page().locator('[data-drawn=true]')).waitFor();
  return canvas.evaluate(async (source: HTMLCanvasElement) => {
    for (let i = 0; i < 4; i++) await new Promise((resolve) => requestAnimationFrame(resolve));
    const copy = new OffscreenCanvas(source.width, source.height).getContext('2d')!;
    copy.drawImage(source, 0, 0);
    const pixels = new Uint32Array(
      copy.getImageData(0, 0, source.width, source.height).data.buffer,
    );
    const checksum = pixels.reduce((sum, pixel) => (Math.imul(sum, 31) + pixel) | 0, 0);
    return { covered: pixels.filter(Boolean).length / pixels.length, checksum };
  });
}

export const sphereMesh = readFileSync(exampleMesh('sphere-tet4-small.msh'), 'utf8');

const node = (i: number) => `${i + 1}, ${i % 3}, ${Math.floor(i / 3) % 2}, ${Math.floor(i / 6)}`;
const barDeck = `*NODE
${Array.from({ length: 12 }, (_, i) => node(i)).join('\n')}
*ELEMENT, TYPE=C3D8, ELSET=bar
11, 1, 2, 5, 4, 7, 8, 11, 10
12, 2, 3, 6, 5, 8, 9, 12, 11
*NSET, NSET=left
1, 4, 7, 10
*NSET, NSET=right
3, 6, 9, 12
`;

/** A step that holds one end of the bar, and moves the other to x. */
export const barStep = (x: number, increments: number): any => ({
  increments,
  displacements: [
    { set: 'left', x: 0, y: 0, z: 0 },
    { set: 'right', x },
  ],
});

/** Two bricks, whose sixteen points each hold a plastic cell. */
export const barFiles = { 'bar.inp': barDeck, 'cell.msh': sphereMesh };
export const barJob = (increments: number): any => ({
  materials: {
    resin: { type: 'plastic', E: 3000, nu: 0.35, yield: 30, hardening: { type: 'linear', H: 300 } },
    glass: { type: 'elastic', E: 72000, nu: 0.22 },
    composite: {
      type: 'cell',
      mesh: 'cell.msh',
      phases: { matrix: 'resin', particle: 'glass' },
      formulation: 'standard',
    },
  },
  analysis: {
    type: 'structure',
    mesh: 'bar.inp',
    sections: [{ set: 'bar', material: 'composite' }],
    steps: [barStep(0.05, increments)],
  },
});
