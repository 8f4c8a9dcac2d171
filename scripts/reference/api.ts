/** The API report: every export, flag and key of a result, with the types written out. */

import { join } from 'node:path';
import ts from 'typescript';
import { createProgram } from '../../src/cli/program';
import { TypeWriter } from './type-writer';

const root = join(__dirname, '..', '..');
const entries = ['src/index.ts', 'src/browser/index.ts'];

/** Their keys are in the other two references. */
const specs = ['AnalysisInput', 'AnalysisSpec', 'Job', 'Materials', 'MaterialSpec'];

function commandLines(): string[] {
  return createProgram().commands.map((command) =>
    [
      `twoscale ${command.name()}`,
      ...command.registeredArguments.map((own) =>
        own.required ? `<${own.name()}>` : `[${own.name()}]`,
      ),
      ...command.options.map(({ flags }) => `[${flags}]`),
    ].join(' '),
  );
}

function section(title: string, language: string, lines: readonly string[]): string {
  return `## ${title}\n\n\`\`\`${language}\n${lines.join('\n')}\n\`\`\``;
}

export function apiPage(): string {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), (file) =>
    ts.sys.readFile(file),
  ) as { config: unknown };
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const writer = new TypeWriter(program, checker);

  const exportsOf = (file: string): ts.Symbol[] => {
    const source = program.getSourceFile(join(root, file)) as ts.SourceFile;
    return checker
      .getExportsOfModule(checker.getSymbolAtLocation(source) as ts.Symbol)
      .map((own) => (own.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(own) : own))
      .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  };
  /** Of the function that an analysis has. */
  const resultOf = (symbol: ts.Symbol): { analysis: string; type: ts.Type } | undefined => {
    const returned = checker.getTypeOfSymbol(symbol).getCallSignatures().at(0)?.getReturnType();
    const type = returned && checker.getAwaitedType(returned);
    const key = type?.getProperty('analysis');
    const name = key && checker.getTypeOfSymbol(key);
    return type && name?.isStringLiteral() ? { analysis: name.value, type } : undefined;
  };
  const declarationOf = (symbol: ts.Symbol): string => {
    const { name, flags } = symbol;
    if (name === 'Result') return 'type Result; // below';
    if (specs.includes(name)) return `type ${name}; // see the keys of a job`;
    if (flags & ts.SymbolFlags.Type) {
      const contents = writer.write(checker.getDeclaredTypeOfSymbol(symbol), '', true);
      return flags & ts.SymbolFlags.Class
        ? `class ${name} ${contents}`
        : `type ${name} = ${contents};`;
    }
    const analysis = resultOf(symbol)?.analysis;
    if (analysis)
      return `function ${name}(input: AnalysisInput<'${analysis}'>, options?: RunOptions): Promise<Result<'${analysis}'>>;`;
    // A generic function is shown as it is declared.
    const { valueDeclaration: declared } = symbol;
    if (declared && ts.isFunctionDeclaration(declared) && declared.typeParameters)
      return `${declared
        .getText()
        .split(/ \{\n/)[0]
        .replace(/^export (async )?/, '')};`;
    return `const ${name}: ${writer.write(checker.getTypeOfSymbol(symbol))};`;
  };

  const [node, browser] = entries.map(exportsOf);
  for (const symbol of node)
    if (symbol.flags & ts.SymbolFlags.Type)
      writer.named.set(checker.getDeclaredTypeOfSymbol(symbol), symbol.name);
  const [inNode, inBrowser] = [node, browser].map((symbols) => symbols.map(declarationOf));
  const missing = node.filter(({ name }) => !browser.some((own) => own.name === name));
  const results = node
    .flatMap((symbol) => resultOf(symbol) ?? [])
    .map(({ analysis, type }) => `Result<'${analysis}'> = ${writer.write(type)};`);
  return `${[
    '# API',
    '`npm run reference` writes this page from the source. All of it keeps working in later releases.\n[Jobs](../jobs.md) explains it; the keys of a job are in [Materials](materials.md) and [Analyses](analyses.md).',
    section('Command line', 'sh', commandLines()),
    section('Node', 'ts', inNode),
    section('Browser', 'ts', [
      `// As in Node, but without ${missing.map(({ name }) => name).join(', ')}, and with:`,
      ...inBrowser.filter((line) => !inNode.includes(line)),
    ]),
    section('Results', 'ts', results.sort()),
  ].join('\n\n')}\n`;
}
