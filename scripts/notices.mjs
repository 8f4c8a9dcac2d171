// The bundles hold copies of other people's packages, whose licences must travel with them.
import { readdirSync, readFileSync } from 'node:fs';

export function noticesFor(files) {
  const folders = files.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      const texts = readdirSync(folder)
        .filter((file) => /^(licen[cs]e|notice)/i.test(file))
        .map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim());
      return [`=== ${name} ${version} (${license}) ===`, ...texts, ''].join('\n\n');
    })
    .join('');
}
