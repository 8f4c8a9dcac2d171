// Installs what is missing, and builds what has changed: the addon, the WASM module, the bundles.
//   --any-backend  one working build of the core is enough
//   --package      only what goes into the package: all but the addons
//   --mpi          installs an MPI; its addon is built wherever there is one
//   --chromium     installs the browser that the tests drive
import { buildAddon, buildBundles, buildMpi, buildWasm } from './products.mjs';
import { ensurePackages, ensureTools, has, isClone, main } from './shell.mjs';

const asked = (flag) => process.argv.includes(flag);
const mention = (error) => console.error(error.message);

async function buildAnyBackend() {
  try {
    await buildAddon();
  } catch (error) {
    console.error(`${error.message}\nThe addon was not built; building the WASM module instead.`);
    return buildWasm();
  }
  if (has('emcmake')) await buildWasm().catch(mention);
}

async function buildAddons() {
  if (isClone && asked('--any-backend')) await buildAnyBackend();
  else await buildAddon();
  if (asked('--mpi')) {
    ensureTools({ mpicxx: 'libopenmpi-dev', mpirun: 'openmpi-bin' });
    await buildMpi();
  } else if (has('mpicxx')) await buildMpi().catch(mention);
}

await main(async () => {
  // An installed package has its bundles and its WASM module already.
  if (!isClone) return buildAddons();
  ensurePackages();
  if (!asked('--package')) await buildAddons();
  if (!asked('--any-backend')) await buildWasm();
  await buildBundles();
  if (asked('--chromium') && !process.env.TWOSCALE_CHROMIUM) ensureTools({ chromium: 'chromium' });
});
