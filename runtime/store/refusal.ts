import { codeOf, messageOf, SluiceError } from "../model/errors.js";
import { isTransient } from "./connection-errors.js";

/** Its cause is the error from PostgreSQL or the driver. */
export class DatabaseFailure extends SluiceError {}

/** Turns an error from PostgreSQL, or from the way there, into a sentence. A fault of our own stays as it is. */
export function explainFailure(error: unknown, action: string): unknown {
  if (error instanceof SluiceError || (codeOf(error) === undefined && !isTransient(error))) return error;
  return new DatabaseFailure(`The database could not ${action}: ${messageOf(error)}.`, { cause: error });
}
