import { inspect } from "node:util";
import { ErrorList, SluiceError } from "../runtime/model/errors.js";
import { asText } from "./as-text.js";

/** Place, cause and hint. Only a fault in Sluice itself has a stack trace. */
export function failureText(error: unknown): string {
  return error instanceof SluiceError
    ? error.describe()
    : `Sluice failed unexpectedly. Please report this:\n${inspect(error)}`;
}

/** What the terminal shows when a command fails. */
export function describeFailure(error: unknown): string {
  return (error instanceof ErrorList ? error.errors : [error])
    .map((one) => `error: ${asText(failureText(one))}`)
    .join("\n");
}
