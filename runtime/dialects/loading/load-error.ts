import { existsSync, realpathSync } from "node:fs";
import { relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, SluiceError } from "../../model/errors.js";
import type { ProjectPaths } from "../../model/project.js";
import { isProjectCode } from "./own-code.js";

export type Place = { readonly file: string; readonly position?: string };

/** The source maps of tsx call a `.mts` or `.cts` file `.ts`. */
function sourceFile(file: string): string {
  return [file, file.replace(/\.ts$/, ".mts"), file.replace(/\.ts$/, ".cts")].find(existsSync) ?? file;
}

/** The innermost place in a stack that is in the project's own code. */
export function placeInStack(error: unknown, paths: ProjectPaths): Place | undefined {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  // A frame, or the first line, where Node.js puts the place of a syntax error.
  const places = stack.matchAll(/^(?: +at (?:async )?(?:[^(/\\]*\()?)?((?:file:|\/|\w:\\).*?):(\d+(?::\d+)?)\)?$/gm);
  for (const [, path = "", position] of places) {
    const file = path.startsWith("file:") ? fileURLToPath(path) : path;
    if (isProjectCode(file) && !file.startsWith(paths.output + sep)) return { file: sourceFile(file), position };
  }
  return undefined;
}

/** What went wrong while a handler module loaded, at the project's line or else at `fallback`. */
export function loadError(error: unknown, fallback: Place | undefined, paths: ProjectPaths): SluiceError {
  const describe = (place: Place | undefined): string | undefined =>
    place && [relative(realpathSync(paths.root), place.file), place.position].filter(Boolean).join(":");

  const transform = /^Transform failed.*\n(.*?):(\d+):(\d+): ERROR: (.*)/.exec(messageOf(error));
  if (transform) {
    const [, file = "", line, column, message = ""] = transform;
    const at = describe({ file, position: `${line}:${Number(column) + 1}` });
    if (!/^Top-level await/.test(message)) return new SluiceError(`Syntax error: ${message}`, { at, cause: error });
    const hint = 'Add "type": "module" to package.json, or give the file the extension .mts or .mjs.';
    return new SluiceError("Top-level await works only in an ES module.", { at, hint, cause: error });
  }

  const at = describe(placeInStack(error, paths) ?? fallback);
  // An error from the thread for module hooks arrives as a copy, without its class.
  if (error instanceof Error && "hint" in error) {
    const hint = typeof error.hint === "string" ? error.hint : undefined;
    return new SluiceError(error.message, { at, hint, cause: error });
  }
  const [summary = ""] = messageOf(error).split(/\nRequire stack:| imported from /);
  const kind = error instanceof SyntaxError ? "Syntax error" : "Loading the handlers failed";
  return new SluiceError(`${kind}: ${summary}`, { at, cause: error });
}
