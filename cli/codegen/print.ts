import {
  type CodeBlockWriter,
  IndentationText,
  ModuleDeclarationKind,
  NewLineKind,
  Project,
  type StatementStructures,
  StructureKind,
  VariableDeclarationKind,
  type WriterFunction,
} from "ts-morph";
import {
  type Declarations,
  type Export,
  HEADER,
  isIdentifier,
  isReserved,
  quote,
  type Type,
} from "../../runtime/dialects/codegen/output.js";

const workspace = new Project({
  useInMemoryFileSystem: true,
  skipLoadingLibFiles: true,
  manipulationSettings: { indentationText: IndentationText.TwoSpaces, newLineKind: NewLineKind.LineFeed },
});

/** Text that cannot end its comment. */
function writeDocs(writer: CodeBlockWriter, docs: string | undefined): void {
  if (!docs?.trim()) return;
  const lines = docs
    .trim()
    .replaceAll("*/", "*\\/")
    .split(/\r\n|[\r\n\u2028\u2029]/);
  if (lines.length === 1) return void writer.writeLine(`/** ${lines[0]} */`);
  writer.writeLine("/**");
  for (const line of lines) writer.writeLine(` * ${line.replace(/^\//, " /")}`.trimEnd());
  writer.writeLine(" */");
}

function writeType(type: Type): WriterFunction {
  return (writer) => {
    if (typeof type === "string") return void writer.write(type);
    if (type.length === 0) return void writer.write("{}");
    writer.inlineBlock(() => {
      for (const member of type) {
        writeDocs(writer, member.docs);
        const key = isIdentifier(member.name) ? member.name : quote(member.name);
        writer.write(`readonly ${key}${member.optional ? "?" : ""}: `);
        writeType(member.type)(writer);
        writer.write(";").newLine();
      }
    });
  };
}

function declare({ name, docs, typeParameters = [], type, value }: Export): StatementStructures[] {
  // A reserved word can be exported, but not declared.
  const isExported = !isReserved(name);
  const local = isExported ? name : `$${name}$`;
  const statements: StatementStructures[] = [];
  if (type !== undefined) {
    statements.push({
      kind: StructureKind.TypeAlias,
      leadingTrivia: (writer) => writeDocs(writer, docs),
      isExported,
      name: local,
      typeParameters: [...typeParameters],
      type: writeType(type),
    });
  }
  if (value !== undefined) {
    statements.push({
      kind: StructureKind.VariableStatement,
      isExported,
      hasDeclareKeyword: true,
      declarationKind: VariableDeclarationKind.Const,
      declarations: [{ name: local, type: writeType(value) }],
    });
  }
  if (!isExported)
    statements.push({ kind: StructureKind.ExportDeclaration, namedExports: [{ name: local, alias: name }] });
  return statements;
}

function augment({ generatedTypes, exports }: NonNullable<Declarations["augmentation"]>): StatementStructures {
  const properties = generatedTypes.map(({ name, type }) => ({ name, type: writeType(type), isReadonly: true }));
  return {
    kind: StructureKind.Module,
    hasDeclareKeyword: true,
    declarationKind: ModuleDeclarationKind.Module,
    name: '"envio"',
    statements: [
      { kind: StructureKind.Interface, isExported: true, name: "GeneratedTypes", properties },
      ...exports.flatMap(declare),
    ],
  };
}

/** The text of a `.d.ts` file. */
export function printDeclarations({ imports, exports, augmentation }: Declarations): string {
  const statements: StatementStructures[] = [
    ...Object.entries(imports).map(([namespaceImport, moduleSpecifier]): StatementStructures => ({
      kind: StructureKind.ImportDeclaration,
      isTypeOnly: true,
      namespaceImport,
      moduleSpecifier,
    })),
    ...exports.flatMap(declare),
    ...(augmentation ? [augment(augmentation)] : []),
  ];
  const file = workspace.createSourceFile("output.d.ts", { statements }, { overwrite: true });
  file.formatText();
  return `${HEADER}\n${file.getFullText()}`;
}
