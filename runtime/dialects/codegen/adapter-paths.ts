import { quote } from "./output.js";

/** Where a generated declaration file imports the types of a dialect's `api.ts` from. */
export const adapterTypes = (dialect: string): string => `envio/dist/runtime/dialects/${dialect}/api.js`;

/** The code for its values, in a generated script that has required `envio`. */
export const adapterCode = (dialect: string): string => `envio.internal.adapter(${quote(dialect)})`;
