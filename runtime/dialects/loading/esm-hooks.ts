// Node.js runs this file in its thread for module hooks.
import type { InitializeHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { isLent } from "./lent-packages.js";
import { isProjectCode } from "./own-code.js";
import { redirect, type Redirects } from "./redirect.js";

/** Node's errors in ES modules have no line, so the hook reports what would let one be found. */
export type ImportNote =
  | { readonly kind: "resolved"; readonly file: string }
  | { readonly kind: "failed"; readonly importer: string; readonly specifier: string };

export type HookData = { readonly redirects: Redirects; readonly notes: MessagePort };

let data: HookData;

export const initialize: InitializeHook<HookData> = (given) => {
  data = given;
};

const toFile = (url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? fileURLToPath(url) : undefined;

function note(message: ImportNote): void {
  if (isProjectCode(message.kind === "resolved" ? message.file : message.importer)) data.notes.postMessage(message);
}

export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const importer = toFile(context.parentURL);
  try {
    const own = redirect(specifier, importer, data.redirects);
    if (own !== undefined) return { url: pathToFileURL(own).href, shortCircuit: true };
    const resolved = await nextResolve(specifier, context);
    const file = toFile(resolved.url);
    if (file !== undefined) note({ kind: "resolved", file });
    return resolved;
  } catch (error) {
    if (isLent(specifier, error))
      return nextResolve(specifier, { ...context, parentURL: pathToFileURL(__filename).href });
    if (importer !== undefined) note({ kind: "failed", importer, specifier });
    throw error;
  }
};
