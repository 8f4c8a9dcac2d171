/** Numbers and files, as a page gives them to its reader. */

export function formatNumber(value: number, digits: number = 5): string {
  if (!Number.isFinite(value)) return '–';
  const short =
    Number.isInteger(value) && Math.abs(value) < 1e7 ? value : Number(value.toPrecision(digits));
  const size = Math.abs(short);
  const text = size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
  return text.replace('e+', 'e').replace(/^-/, '−');
}

export function download(
  name: string,
  contents: string | Uint8Array,
  type: string = 'application/octet-stream',
): void {
  const href = URL.createObjectURL(new Blob([contents as BlobPart], { type }));
  const fileName = name.replace(/[^\p{L}\p{N}._-]+/gu, '-');
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
