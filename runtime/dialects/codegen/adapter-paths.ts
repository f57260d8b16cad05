import { namedAdapters } from "../named-adapters.js";
import { quote } from "./output.js";

/** The namespace with the types of a dialect's `api.ts`, in a declaration file that imports `$envio`. */
export function adapterTypes(dialect: string): string {
  const name = namedAdapters.get(dialect);
  return name ? `$envio.internal.${name}` : `import(${quote(`envio/dist/runtime/dialects/${dialect}/api.js`)})`;
}

/** The code for its values, in a generated script that has required `envio`. */
export const adapterCode = (dialect: string): string => `envio.internal.adapter(${quote(dialect)})`;
