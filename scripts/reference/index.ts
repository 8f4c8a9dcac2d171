/** Writes the pages of docs/reference from the source. With --check, it fails if one is out of date. */

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { apiPage } from './api';
import { analysesPage, materialsPage } from './keys';

const pages = { materials: materialsPage, analyses: analysesPage, api: apiPage };

for (const [name, page] of Object.entries(pages)) {
  const [file, text] = [join(__dirname, '../../docs/reference', `${name}.md`), page()];
  if (!process.argv.includes('--check')) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, 'utf8') !== text) {
    console.error(
      `docs/reference/${name}.md is out of date. Run "npm run reference", and read the difference: what was released must keep working.`,
    );
    process.exitCode = 1;
  }
}
