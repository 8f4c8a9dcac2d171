import { existsSync, readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { InputError, messageOf } from '../base/errors';
import { packageRoot } from '../node/host';

const address = '127.0.0.1';
const usualPort = 8620;

const types: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
};

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}

/** A request's path is only ever compared with the names in the folder. */
function answer(
  folder: string,
  { method, url = '', headers }: IncomingMessage,
  response: ServerResponse,
): void {
  const refuse = (status: number, text: string): void =>
    void response.writeHead(status, { 'Content-Type': types['.txt'] }).end(`${text}\n`);
  // Another site's name may be made to point here.
  if (!/^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(headers.host ?? ''))
    return refuse(403, 'The workbench is served to this computer only.');
  if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'The workbench is a static site.');
  const name = url.split('?')[0].slice(1) || 'index.html';
  if (!existsSync(folder) || !readdirSync(folder).includes(name)) return refuse(404, 'Not found.');
  const type = types[extname(name)] ?? 'application/octet-stream';
  response.writeHead(200, { 'Content-Type': type, 'Cache-Control': 'no-cache' });
  response.end(readFileSync(join(folder, name)));
}

async function serve({ port }: { port?: number }): Promise<void> {
  const folder = join(packageRoot, 'dist', 'workbench');
  if (!existsSync(join(folder, 'index.html')))
    throw new InputError('the workbench has not been built', {
      remedy:
        'It needs Emscripten: run "npm run build" in a clone, or install a package from "npm pack"',
    });
  // Loading it takes time that the other commands should not spend.
  const server = process
    .getBuiltinModule('node:http')
    .createServer((...exchange) => answer(folder, ...exchange));
  const wanted = port ?? usualPort;
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error: NodeJS.ErrnoException) => {
      const reason = error.code === 'EADDRINUSE' ? 'another program has it' : messageOf(error);
      reject(
        new InputError(`port ${wanted} cannot be used: ${reason}`, {
          remedy: 'Choose another with --port',
        }),
      );
    });
    server.listen(wanted, address, resolve);
  });
  const url = `http://${address}:${(server.address() as AddressInfo).port}/`;
  process.stdout.write(`The workbench is at ${url}\nPress Ctrl+C to stop.\n`);
}

export function createServeCommand(): Command {
  return new Command('serve')
    .description('serve the workbench to a browser on this computer')
    .option('--port <n>', `the port; 0 takes any free one (default: ${usualPort})`, portNumber)
    .action(serve);
}
