import { SluiceError } from "../model/errors.js";

// These names exist so that a project which uses one is told so, instead of failing on `undefined`.

export function notSupported(what: string, at?: string): SluiceError {
  return new SluiceError(`Sluice does not support ${what}.`, { at });
}

function refusedFunction(what: string): (...args: unknown[]) => never {
  return () => {
    throw notSupported(what);
  };
}

function refusedObject(what: string): Readonly<Record<string, never>> {
  return new Proxy<Record<string, never>>({}, { get: refusedFunction(what) });
}

export const createTestIndexer = refusedFunction("handler tests (createTestIndexer)");
export const TestHelpers = refusedObject("handler tests (TestHelpers)");
