import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true });

/** The compiler lists an inferred union in the order in which it met the members, which any build can change. */
const inOrder = (text: string) =>
  text.replace(/"(\\.|[^"\\\n])*"( \| "(\\.|[^"\\\n])*")+/g, (union) => union.split(' | ').sort().join(' | '));

/** The names that each entry exports, and then their declarations with those of the package's types that they use. */
export function declarationsOf(entries: Record<string, string>): string {
  const program = ts.createProgram(Object.values(entries), { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const reached = new Set<ts.Node>();

  function reach(symbol: ts.Symbol | undefined) {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const node of target?.declarations ?? []) {
      const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
      const isOurs = !program.isSourceFileFromExternalLibrary(node.getSourceFile());
      if (isOurs && statement.parent && ts.isSourceFile(statement.parent)) reached.add(statement);
    }
  }
  function visit(node: ts.Node) {
    if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
    // The constructor of a class that is exported only as a type is not public.
    if (!(ts.isConstructorDeclaration(node) && !values.has(node.parent.name.text))) ts.forEachChild(node, visit);
  }

  const values = new Set<string>();
  const lists = Object.entries(entries).map(([name, file]) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    for (const symbol of symbols) {
      reach(symbol);
      if (!symbol.declarations.some(ts.isTypeOnlyExportDeclaration)) values.add(symbol.name);
    }
    return [`// ${name}`, ...symbols.map((symbol) => symbol.name).sort()].join('\n');
  });
  for (const statement of reached) visit(statement);

  const texts = Array.from(reached, (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
  const plain = texts.map((text) => inOrder(text.replace(/^(export )?(declare )?/, '')));
  return `${[...lists, '// Declarations', ...new Set(plain.sort())].join('\n\n')}\n`;
}
