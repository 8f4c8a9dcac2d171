import ts from 'typescript';

/** Writes a type out in full, since most of ours are inferred and have no names to show. */
export class TypeWriter {
  /** Types that go by their name, since they are written out elsewhere. */
  readonly named: Map<ts.Type, string> = new Map();
  private readonly open: Set<ts.Type> = new Set();

  constructor(
    private readonly program: ts.Program,
    private readonly checker: ts.TypeChecker,
  ) {}

  write(type: ts.Type, indent: string = '', isTop: boolean = false): string {
    const { checker, open } = this;
    const name = isTop ? undefined : this.named.get(type);
    if (name) return name;
    if (open.has(type)) return checker.typeToString(type);
    open.add(type);
    const text = this.expand(type, indent);
    open.delete(type);
    return text;
  }

  private expand(type: ts.Type, indent: string): string {
    const { checker, program } = this;
    const inner = (own: ts.Type): string => this.write(own, indent);
    if (type.isUnion())
      return [...new Set(type.types.map(inner))]
        .sort()
        .join(' | ')
        .replace('false | true', 'boolean');
    if (checker.isArrayType(type) || checker.isTupleType(type)) {
      const items = checker.getTypeArguments(type as ts.TypeReference);
      if (checker.isTupleType(type)) return `[${items.map(inner).join(', ')}]`;
      return items[0].isUnion() ? `(${inner(items[0])})[]` : `${inner(items[0])}[]`;
    }
    const [signature] = type.getCallSignatures();
    if (signature) {
      const parameters = signature.parameters.map((own) => this.member(own, indent));
      return `(${parameters.join(', ')}) => ${inner(signature.getReturnType())}`;
    }
    const source = type.getSymbol()?.declarations?.[0]?.getSourceFile();
    const isBuiltIn =
      source && program.isSourceFileDefaultLibrary(source) && type.symbol.name !== '__type';
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || isBuiltIn)
      return checker.typeToString(type).replace('<ArrayBufferLike>', '');

    const deeper = `${indent}  `;
    const members = [
      ...checker
        .getIndexInfosOfType(type)
        .map((index) => `[name]: ${this.write(index.type, deeper)}`),
      ...type
        .getProperties()
        .filter((own) => this.isOurs(own))
        .map((own) => this.member(own, deeper))
        .sort(),
    ];
    const line = `{ ${members.join('; ')} }`;
    if (line.length < 90 && !line.includes('\n')) return line;
    return `{\n${members.map((member) => `${deeper}${member};\n`).join('')}${indent}}`;
  }

  /** Neither inherited from the language's own classes, nor kept out of the published types. */
  private isOurs(symbol: ts.Symbol): boolean {
    const source = symbol.declarations?.[0]?.getSourceFile();
    if (source && this.program.isSourceFileDefaultLibrary(source)) return false;
    return !symbol.getJsDocTags().some(({ name }) => name === 'internal');
  }

  private member(symbol: ts.Symbol, indent: string): string {
    const { checker } = this;
    const type = checker.getTypeOfSymbol(symbol);
    const { valueDeclaration: declared } = symbol;
    const isOptional =
      symbol.flags & ts.SymbolFlags.Optional ||
      (declared && ts.isParameter(declared) && checker.isOptionalParameter(declared));
    const name = symbol.name.replace(/^__\d+$/, 'options');
    if (isOptional) return `${name}?: ${this.write(type.getNonNullableType(), indent)}`;
    return `${name}: ${this.write(type, indent)}`;
  }
}
