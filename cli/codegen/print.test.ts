import fc from "fast-check";
import { Project, SyntaxKind } from "ts-morph";
import { mergeExports, quote } from "../../runtime/dialects/codegen/output.js";
import { printDeclarations } from "./print.js";

const PIECES = ["*/", "/*", "*", "/", '"', "'", "`", "${", "\\", "\n", "\r", "\u2028", "};", "class", "a", " ", "é"];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((pieces) => pieces.join(""));

test("any name, value and description stays text", () => {
  const workspace = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  fc.assert(
    fc.property(hostile, hostile, hostile, hostile, (name, key, value, docs) => {
      const exports = mergeExports([{ name, docs, type: [{ name: key, docs, type: quote(value) }] }]);
      const file = workspace.createSourceFile("a.ts", printDeclarations({ imports: {}, exports }), { overwrite: true });
      expect(workspace.getProgram().getSyntacticDiagnostics(file)).toEqual([]);
      expect(file.getExportSymbols().map((symbol) => symbol.getName())).toEqual([exports[0].name]);
      const members = file.getDescendantsOfKind(SyntaxKind.PropertySignature);
      const read = members.map((member) => [member.getSymbol()?.getName(), member.getType().getLiteralValue()]);
      expect(read).toEqual([[key, value]]);
    }),
    { seed: 1, numRuns: 150 },
  );
});
