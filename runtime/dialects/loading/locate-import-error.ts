import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { ImportNote } from "./esm-hooks.js";
import type { Place } from "./load-error.js";

function lineOfImport(file: string, specifier: string): Place {
  const lines = readFileSync(file, "utf8").split("\n");
  const index = lines.findIndex((line) => line.includes(`"${specifier}"`) || line.includes(`'${specifier}'`));
  return index < 0 ? { file } : { file, position: String(index + 1) };
}

function syntaxErrorIn(file: string): Place | undefined {
  const { status, stderr } = spawnSync(process.execPath, ["--check", file], { encoding: "utf8" });
  return status === 0 ? undefined : { file, position: /:(\d+)$/m.exec(stderr)?.[1] };
}

/** Where an `import` failed, for errors whose stack does not say. `notes` are those of that import, oldest first. */
export function locateImportError(error: unknown, notes: readonly ImportNote[]): Place | undefined {
  if (!(error instanceof SyntaxError)) {
    const failure = notes.find((note) => note.kind === "failed");
    return failure && lineOfImport(failure.importer, failure.specifier);
  }
  const scripts = notes.flatMap((note) => (note.kind === "resolved" && /\.m?js$/.test(note.file) ? note.file : []));
  for (const file of new Set(scripts.reverse())) {
    const place = syntaxErrorIn(file);
    if (place !== undefined) return place;
  }
  return undefined;
}
