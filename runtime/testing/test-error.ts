import { SluiceError } from "../model/errors.js";

/** Test runners print an error's message and stack, so its place and hint have to be in those. */
function forRunner(error: unknown): unknown {
  if (!(error instanceof SluiceError) || (error.at === undefined && error.hint === undefined)) return error;
  return new SluiceError(error.describe(), { cause: error.cause });
}

/** For every function that a test calls. */
export function explained<Args extends unknown[], Result>(call: (...args: Args) => Result): (...args: Args) => Result {
  const explain = (error: unknown): never => {
    throw forRunner(error);
  };
  return (...args) => {
    try {
      const result = call(...args);
      return result instanceof Promise ? (result.catch(explain) as Result) : result;
    } catch (error) {
      return explain(error);
    }
  };
}
