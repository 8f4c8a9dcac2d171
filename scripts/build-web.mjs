// The bundles that run in a browser.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

async function bundle(entry, options = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    target: 'es2022',
    loader: { '.css': 'text' },
    logLevel: 'warning',
    ...options,
  });
  return outputFiles[0].text;
}

export async function buildWeb() {
  const report = await bundle('src/report/page.tsx');
  if (/<\/script|<!--/i.test(report) || /\P{ASCII}/u.test(report))
    throw new Error("The report's script must be ASCII, and must not end its own element.");
  writeFileSync('dist/report.js', report);
}
