/** What the tests, the benchmark and the screenshot share to drive the workbench in Chromium. */

import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';

export interface Site {
  readonly url: string;
  readonly close: () => void;
}

/** TWOSCALE_CHROMIUM names the program, if it is not `chromium` on the PATH. */
export function launchChromium(): Promise<Browser> {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.TWOSCALE_CHROMIUM ?? onPath.find((file) => existsSync(file));
  if (!executablePath) throw new Error('Install Chromium, or name it in TWOSCALE_CHROMIUM.');
  // Without a graphics card, WebGL is drawn by the processor only on request.
  return chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] });
}

/** Runs a Node program until it prints the address that it serves. */
export function startServer(args: readonly string[], cwd?: string): Promise<Site> {
  const env = { ...process.env, NO_COLOR: '1' };
  const server = spawn(process.execPath, args, { cwd, env, stdio: ['pipe', 'pipe', 'inherit'] });
  return new Promise((resolve, reject) => {
    server.on('exit', (status) => reject(new Error(`The server ended with status ${status}.`)));
    server.stdout.on('data', (text: Buffer) => {
      const url = /http:\/\/\S+\//.exec(String(text))?.[0];
      if (url) resolve({ url, close: () => void server.kill() });
    });
  });
}

export function serveWorkbench(): Promise<Site> {
  return startServer([join(__dirname, '..', 'bin', 'twoscale.js'), 'serve', '--port', '0']);
}

export function press(page: Page, name: string): Promise<void> {
  return page.getByRole('button', { name, exact: true }).click();
}

/** Waits for the run to end, and gives what the status line then says. */
export async function ending(page: Page): Promise<string> {
  const status = page
    .locator('footer [role=status]')
    .filter({ hasText: /Done|gave up|failed|Stopped/ });
  return (await status.textContent()) ?? '';
}

export async function chooseExample(page: Page, name: string): Promise<void> {
  await press(page, 'New');
  await page.locator(`[data-example=${name}]`).click();
  await press(page, 'Dismiss');
}
