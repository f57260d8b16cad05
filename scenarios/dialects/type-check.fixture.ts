import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { repositoryRoot, writeFiles } from "../support/folders.js";

export type TypeProblem = { at: string; message: string };

// What projects have in common is worked out once in a suite, for each set of options.
const parsedFiles = new Map<string, ts.SourceFile | undefined>();
const problemsOfLibraries = new Map<string, readonly ts.Diagnostic[]>();

function once<T>(known: Map<string, T>, key: unknown[], find: () => T): T {
  const text = JSON.stringify(key);
  if (!known.has(text)) known.set(text, find());
  return known.get(text)!;
}

/** What `tsc` reports on a project with this package installed as `envio`. Declaration files are checked too. */
export function typeCheck(folder: string, compilerOptions: object = {}): TypeProblem[] {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(repositoryRoot, join(folder, "node_modules/envio"), "junction");
  const tsconfig = {
    compilerOptions: {
      target: "es2022",
      lib: ["es2022"],
      module: "node20",
      types: [],
      strict: true,
      noEmit: true,
      allowJs: true,
      skipDefaultLibCheck: true,
      paths: { generated: ["./generated"], "generated/*": ["./generated/*"] },
      ...compilerOptions,
    },
    include: ["src", "envio-env.d.ts"],
  };
  writeFiles(folder, { "tsconfig.json": JSON.stringify(tsconfig) });
  const config = ts.parseJsonConfigFileContent(tsconfig, ts.sys, folder, undefined, join(folder, "tsconfig.json"));
  const host = ts.createCompilerHost(config.options);
  const { getSourceFile } = host;
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.getCurrentDirectory = () => folder;
  host.getSourceFile = (path, ...rest) =>
    path.startsWith(join(repositoryRoot, "/"))
      ? once(parsedFiles, [path, compilerOptions], () => getSourceFile(path, ...rest))
      : getSourceFile(path, ...rest);
  const program = ts.createProgram({ rootNames: config.fileNames, options: config.options, host });

  const problemsOf = (file: ts.SourceFile) =>
    file.fileName.startsWith(join(repositoryRoot, "node_modules"))
      ? once(problemsOfLibraries, [file.fileName, compilerOptions], () => program.getSemanticDiagnostics(file))
      : program.getSemanticDiagnostics(file);
  const problems = ts.sortAndDeduplicateDiagnostics([
    ...config.errors,
    ...program.getOptionsDiagnostics(),
    ...program.getSyntacticDiagnostics(),
    ...program.getSourceFiles().flatMap(problemsOf),
    ...program.getGlobalDiagnostics(),
  ]);
  return problems
    .map((problem) => ts.formatDiagnostic(problem, host).trimEnd())
    .map((message) => ({ at: /^(.*?)\((\d+),/.exec(message)?.slice(1).join(":") ?? "", message }));
}
