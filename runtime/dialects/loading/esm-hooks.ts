// Node.js runs this file in its thread for module hooks.
import type { InitializeHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { redirect, type Redirects } from "./redirect.js";

let redirects: Redirects;

export const initialize: InitializeHook<Redirects> = (data) => {
  redirects = data;
};

export const resolve: ResolveHook = (specifier, context, nextResolve) => {
  const importer = context.parentURL?.startsWith("file:") ? fileURLToPath(context.parentURL) : undefined;
  const file = redirect(specifier, importer, redirects);
  if (file === undefined) return nextResolve(specifier, context);
  return { url: pathToFileURL(file).href, format: file.endsWith(".js") ? "commonjs" : undefined, shortCircuit: true };
};
