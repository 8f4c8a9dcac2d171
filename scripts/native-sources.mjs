// Lists the addon's sources for binding.gyp.
import { filesIn } from './shell.mjs';

const sources = ['native/core', 'native/interface', 'native/addon'].flatMap(filesIn);
console.log(sources.filter((file) => file.endsWith('.cpp')).join('\n'));
