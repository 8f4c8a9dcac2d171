/** Remakes the README's picture. pngquant, where it is installed, makes it a third of the size. */

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { chooseExample, ending, launchChromium, press, serveWorkbench } from './chromium';

const path = join(__dirname, '..', 'docs', 'workbench.png');

async function main(): Promise<void> {
  const [site, browser] = await Promise.all([serveWorkbench(), launchChromium()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1500, height: 820 } });
    page.setDefaultTimeout(300_000);
    await page.goto(site.url);
    await chooseExample(page, 'fe2-strip');
    await press(page, 'Run');
    await ending(page);
    await page.getByRole('spinbutton', { name: 'Element' }).fill('68');
    await page.keyboard.press('Enter');
    const cell = page.getByRole('region', { name: 'Cell' });
    await cell.getByLabel('Field', { exact: true }).selectOption('vonMises');
    await cell.getByRole('slider', { name: 'Time' }).fill('3');
    await page.getByRole('heading', { level: 1 }).click();
    await page.waitForTimeout(2000);
    await page.screenshot({ path });
  } finally {
    await browser.close();
    site.close();
  }
  const { error } = spawnSync('pngquant', [
    '--force',
    '--strip',
    '--nofs',
    '--speed',
    '1',
    '--output',
    path,
    path,
  ]);
  if (error) console.error('Install pngquant and run this again before committing the picture.');
}

void main();
