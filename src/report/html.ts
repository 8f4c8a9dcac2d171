/** report.html: one file that loads nothing. */

import { rounded } from '../base/wording';
import { embedded, type ToBase64 } from './embedding';
import type { Presentation } from './model';

/** What a host supplies for reports. */
export interface ReportKit {
  /** The bundle of src/report/page.tsx. */
  script(): Promise<string>;
  readonly toBase64: ToBase64;
}

const policy =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

function escaped(text: string): string {
  return text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** For mail programs and previews, which run no scripts. */
function plainSummary({ title, summary, warnings, stopped }: Presentation): string {
  const row = (cells: readonly (string | number)[]): string =>
    `<tr>${cells.map((cell) => `<td>${typeof cell === 'number' ? rounded(cell, 5) : escaped(String(cell))}</td>`).join('')}</tr>`;
  return [
    `<h1>${escaped(title)}</h1><p>Plots and fields need JavaScript.</p>`,
    ...[stopped ?? [], warnings].flat().map((text) => `<p><b>Warning:</b> ${escaped(text)}</p>`),
    ...Object.entries(summary).map(
      ([name, { columns, rows }]) =>
        `<h2>${escaped(name)}</h2><table cellpadding="4">${[columns, ...rows].map(row).join('')}</table>`,
    ),
  ].join('\n');
}

export async function reportPage(presentation: Presentation, kit: ReportKit): Promise<string> {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escaped(presentation.title)} - twoscale report</title>
</head>
<body>
<noscript>${plainSummary(presentation)}</noscript>
${embedded(presentation, kit.toBase64)}
<script>${await kit.script()}</script>
</body>
</html>
`;
}
