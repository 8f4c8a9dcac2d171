// npm's `install` and `prepare` steps. They build what the tools at hand allow, and install none.
import { existsSync } from 'node:fs';
import { buildAddon, buildBundles, buildWasm, buildWithGyp, saveBytecode } from './products.mjs';
import { ensurePackages, has, isClone, main, root } from './shell.mjs';

/** In a clone, and in npm's copy of a git URL. */
async function prepare() {
  ensurePackages();
  if (has('emcmake')) await buildWasm().catch((error) => console.error(error.message));
  await buildBundles();
}

async function install() {
  // npm's copy of a git URL is only packed, and the package is then installed in its turn.
  if (isClone && process.env._PACOTE_NO_PREPARE_) return;
  try {
    if (has('cmake') || isClone) await buildAddon();
    else buildWithGyp(root);
  } catch (error) {
    if (!isClone && !existsSync('dist/twoscale.wasm'))
      throw new Error(
        `${error.message}\nThis package has no WASM module, so it needs CMake and a C++ compiler. Install them, or use a package from "npm pack".`,
        { cause: error },
      );
    console.error(`${error.message}\nThe addon was not built; twoscale will use its WASM module.`);
  }
  if (!isClone) saveBytecode();
}

await main(process.argv.includes('--prepare') ? prepare : install);
