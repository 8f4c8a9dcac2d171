/** The utility process: the native addon, or WASM with a warning where the addon does not load. */

import { answerWorkbench } from 'twoscale';

const answer = answerWorkbench((message) => process.parentPort.postMessage(message));
process.parentPort.on('message', ({ data }) => answer(data));
