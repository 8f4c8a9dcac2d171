import { existsSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { serveWorkbench, type Site } from '../../scripts/chromium';
import { twoscale } from '../support/helpers';

let site: Site;
beforeAll(async () => void (site = await serveWorkbench()));
afterAll(() => site.close());

const statusOf = (path: string, options = {}) =>
  new Promise((resolve, reject) =>
    request(site.url, { path, ...options }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end(),
  );

it('serves the files of the workbench and no others', async () => {
  expect(await statusOf('/')).toBe(200);
  expect(await statusOf('/workbench.js?v=1')).toBe(200);
  for (const path of ['/../cli.js', '/%2e%2e/cli.js', '/..', '/%'])
    expect(await statusOf(path)).toBe(404);
  expect(await statusOf('/', { method: 'POST' })).toBe(405);
  expect(await statusOf('/', { headers: { host: 'localhost.invalid' } })).toBe(403);
});

(existsSync('/proc/net/tcp') ? it : it.skip)('listens on loopback only', () => {
  const port = Number(new URL(site.url).port).toString(16).toUpperCase().padStart(4, '0');
  const tables = ['/proc/net/tcp', '/proc/net/tcp6']
    .filter(existsSync)
    .map((file) => readFileSync(file, 'utf8'));
  const listeners = tables.join('').matchAll(new RegExp(`(\\w+):${port} 0+:0000 0A`, 'g'));
  expect([...listeners].map(([, address]) => address)).toEqual(['0100007F']);
});

it('says what is wrong with a port', () => {
  const taken = twoscale(['serve', '--port', new URL(site.url).port]);
  expect(taken.stderr).toMatch(/another program has it. Choose another with --port/);
  expect([taken.status, twoscale(['serve', '--port', '70000']).status]).toEqual([2, 2]);
});
