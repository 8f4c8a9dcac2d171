/** Runs a user's TypeScript or JavaScript from the bytes of its files, which workers get too. */

import { createRequire, isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as Sucrase from 'sucrase';
import { InputError, messageOf } from '../base/errors';
import type { ReadFile } from '../io/formats';
import { decodeText } from '../io/text';

/** Not seen by the bundler, so the compiler costs nothing until a job needs it. */
const requirePackage = createRequire(__filename);

class ModuleGraph {
  /** By file: its CommonJS code, and the file of each of its own imports. */
  private readonly sources = new Map<string, { code: string; imports: Map<string, string> }>();
  private readonly modules = new Map<string, { exports: unknown }>();

  constructor(private readonly read: ReadFile) {}

  async add(file: string): Promise<void> {
    if (this.sources.has(file)) return;
    const code = compile(decodeText(await this.read(file)), file);
    const imports = new Map<string, string>();
    this.sources.set(file, { code, imports });
    for (const [, name] of code.matchAll(/\brequire\(['"](\.\.?\/[^'"]+)['"]\)/g)) {
      const found = await this.find(posix.join(posix.dirname(file.replaceAll('\\', '/')), name));
      if (found === undefined) continue; // it may stand in a comment
      imports.set(name, found);
      await this.add(found);
    }
  }

  evaluate(file: string): unknown {
    const source = this.sources.get(file);
    const known = this.modules.get(file);
    if (known || !source) return known?.exports;
    const module = { exports: {} };
    this.modules.set(file, module);
    const require = (name: string): unknown => {
      const own = source.imports.get(name);
      if (own !== undefined) return this.evaluate(own);
      if (isBuiltin(name)) return requirePackage(name);
      throw new InputError(`"${name}" cannot be imported`, {
        file,
        remedy: 'A law can import its own files, and types; bundle any package into it',
      });
    };
    try {
      const body = compileFunction(source.code, ['module', 'exports', 'require'], {
        filename: file,
      });
      (body as (...args: unknown[]) => void)(module, module.exports, require);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`it failed to load (${messageOf(error)})`, {
        file,
        remedy: 'Correct it',
      });
    }
    return module.exports;
  }

  private async find(name: string): Promise<string | undefined> {
    for (const file of [name, `${name}.ts`, `${name}.js`, name.replace(/\.js$/, '.ts')])
      if (await this.read(file).catch(() => undefined)) return file;
    return undefined;
  }
}

function compile(text: string, file: string): string {
  if (file.endsWith('.json')) return `module.exports = JSON.parse(${JSON.stringify(text)});`;
  const { transform } = requirePackage('sucrase') as typeof Sucrase;
  try {
    const transforms: Sucrase.Transform[] = ['typescript', 'imports'];
    return transform(text, { transforms, disableESTransforms: true }).code;
  } catch (error) {
    const line = (error as { loc?: { line: number } }).loc?.line;
    throw new InputError(`this is not valid TypeScript or JavaScript (${messageOf(error)})`, {
      file,
      place: line === undefined ? undefined : `line ${line}`,
      remedy: 'Correct its syntax',
    });
  }
}

export async function loadModule(file: string, read: ReadFile): Promise<unknown> {
  const graph = new ModuleGraph(read);
  await graph.add(file);
  return graph.evaluate(file);
}
