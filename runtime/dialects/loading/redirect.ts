import { statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { SluiceError } from "../../model/errors.js";
import { notSupported } from "../unsupported.js";

/** Plain data, since the thread that runs module hooks gets a copy. */
export type Redirects = {
  /** The entry of the copy of this package that is running. */
  readonly envio: string;
  /** The real path of the generated package. Undefined in a dialect that has none. */
  readonly generated: string | undefined;
};

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** The path from a folder to something in it, or undefined if that is elsewhere. */
export function pathWithin(folder: string, path: string): string | undefined {
  const inner = relative(folder, path);
  return inner.split(sep)[0] === ".." || isAbsolute(inner) ? undefined : inner;
}

/** The file that an import of `envio` or `generated` stands for, whatever is installed. Undefined for other imports. */
export function redirect(specifier: string, importer: string | undefined, to: Redirects): string | undefined {
  if (specifier === "envio") return to.envio;
  if (specifier.startsWith("envio/")) throw notSupported(`importing "${specifier}"`);
  if (specifier === "generated" || specifier.startsWith("generated/")) {
    if (to.generated !== undefined) return generatedFile(to.generated, specifier.slice("generated".length), specifier);
    throw new SluiceError('A project with "chains:" in its config has no "generated" package.', {
      hint: 'Import from "envio" instead.',
    });
  }
  if (to.generated === undefined || importer === undefined || !specifier.startsWith(".")) return undefined;
  const path = resolve(dirname(importer), specifier);
  const inner = path.startsWith(to.generated) ? pathWithin(to.generated, path) : undefined;
  return inner === undefined ? undefined : generatedFile(to.generated, inner, specifier);
}

/** Prefers `.js`, because Envio may have left `.ts` files of the same names. */
function generatedFile(folder: string, inner: string, specifier: string): string {
  const path = join(folder, inner.replace(/\.ts$/, ""));
  const file = [resolve(path) === folder ? join(folder, "index.js") : `${path}.js`, path].find(isFile);
  if (file === undefined) throw notSupported(`importing "${specifier}"`);
  return file;
}
