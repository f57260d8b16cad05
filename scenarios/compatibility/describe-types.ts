import { join, relative } from "node:path";
import ts from "typescript";
import { repositoryRoot } from "../support/folders.js";

const DIST = join(repositoryRoot, "dist");
/** As `package.json` publishes them. */
const ENTRIES = ["runtime/index.d.ts", "runtime/dialects/v2/internal-gen.d.ts"].map((path) => join(DIST, path));

/**
 * Every name that the built package exports, and the declaration of all that those reach, without comments.
 * The order is by name, so moving a declaration to another file changes nothing.
 */
export function describeTypes(): string {
  const options = { module: ts.ModuleKind.Node20, types: [], noLib: true };
  const host = ts.createCompilerHost(options, true);
  const ownFiles = { ...host, fileExists: (file: string) => file.startsWith(DIST) && host.fileExists(file) };
  const program = ts.createProgram(ENTRIES, options, ownFiles);
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const resolve = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const reached = new Map<ts.Node, string>();

  function reach(symbol: ts.Symbol | undefined): void {
    for (const declaration of symbol ? (resolve(symbol).declarations ?? []) : []) {
      const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      if (statement.parent === undefined || !ts.isSourceFile(statement.parent) || reached.has(statement)) continue;
      const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.parent);
      reached.set(statement, text.replace(/^(export )?(declare )?/, "").replace(/import\("\.[^"]*"\)\./g, ""));
      const visit = (node: ts.Node): void => {
        if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
        ts.forEachChild(node, visit);
      };
      visit(statement);
    }
  }

  function exportsOf(module: ts.Symbol, prefix: string): string[] {
    return checker.getExportsOfModule(module).flatMap((exported) => {
      const symbol = resolve(exported);
      if (symbol.declarations?.some(ts.isSourceFile)) return exportsOf(symbol, `${prefix}${exported.name}.`);
      reach(symbol);
      return `${prefix}${exported.name}`;
    });
  }

  const lists = ENTRIES.map((entry) => {
    const names = exportsOf(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!, "");
    return [`# Exports of ${relative(DIST, entry)}`, ...names.sort()].join("\n");
  });
  const nameOf = (text: string) => /\w+(?=\s*[<(=:{;]| extends| implements)/.exec(text)?.[0] ?? "";
  const declarations = [...new Set(reached.values())].map((text) => `${nameOf(text)}\0${text}`).sort();
  return `${[...lists, "# Declarations", ...declarations.map((text) => text.split("\0")[1])].join("\n\n")}\n`;
}
