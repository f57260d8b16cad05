import { inspect } from "node:util";
import { ErrorList, SluiceError } from "../runtime/model/errors.js";

/** What the terminal shows for a failure. Only a fault in Sluice itself has a stack trace. */
export function describeFailure(error: unknown): string {
  if (error instanceof ErrorList) return error.errors.map(describeFailure).join("\n");
  if (error instanceof SluiceError) return `error: ${error.describe()}`;
  return `error: Sluice failed unexpectedly. Please report this:\n${inspect(error)}`;
}
