import { SluiceError } from "../../runtime/model/errors.js";
import type { Schema } from "../../runtime/model/schema.js";
import { dialectOf } from "./dialect/choose-dialect.js";
import { parseRelease } from "./dialect/parse-release.js";
import { plainJson } from "./plain-json.js";
import { Problems } from "./problems.js";
import { buildSchema } from "./schema/build-schema.js";

export type ReadSchemaOptions = {
  /** The Envio version whose naming applies. Default: the last of version 2. */
  readonly compat?: string;
  readonly snakeCaseColumns?: boolean;
  readonly perChain?: boolean;
  readonly history?: boolean;
};

/**
 * A schema on its own, with no project around it. Throws an `ErrorList`.
 *
 * @example readSchema("type Account { id: ID! balance: BigInt! }")
 */
export function readSchema(text: string, options: ReadSchemaOptions = {}): Schema {
  const { compat = "2", snakeCaseColumns = false, perChain, history } = options;
  const release = parseRelease(compat);
  if (release === undefined) throw new SluiceError(`"${compat}" is not an Envio version.`);
  const problems = new Problems();
  const schema = buildSchema(
    text,
    "schema.graphql",
    { ...dialectOf(release).rules(release), snakeCaseColumns, perChain, history },
    problems,
  );
  if (schema === undefined || problems.failed) throw problems.toError();
  return plainJson(schema);
}
