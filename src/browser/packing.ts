import { fromBase64 } from '../report/embedding';

/** The contents of a `packed:` import. */
export function unpack(packed: string, type: string = 'text/plain'): Response {
  const stream = new Blob([fromBase64(packed)])
    .stream()
    .pipeThrough(new DecompressionStream('gzip'));
  return new Response(stream, { headers: { 'Content-Type': type } });
}

export function toBase64(bytes: Uint8Array): string {
  // Browsers have had this since 2025, and it is many times faster.
  if ('toBase64' in bytes) return (bytes.toBase64 as () => string)();
  let binary = '';
  for (let at = 0; at < bytes.length; at += 8192)
    binary += String.fromCharCode.apply(null, bytes.subarray(at, at + 8192) as unknown as number[]);
  return btoa(binary);
}
