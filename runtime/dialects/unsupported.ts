import { SluiceError } from "../model/errors.js";

export function notSupported(what: string, at?: string): SluiceError {
  return new SluiceError(`Sluice does not support ${what}.`, { at });
}
