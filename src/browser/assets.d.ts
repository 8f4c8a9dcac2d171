/**
 * Files that scripts/build-web.mjs puts into the bundle, gzipped and as base64. With them inside,
 * no bundler has to be told about workers or WASM.
 */
declare module 'packed:*' {
  const packed: string;
  export default packed;
}
