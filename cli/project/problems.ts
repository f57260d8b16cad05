import { ErrorList, SluiceError } from "../../runtime/model/errors.js";

/** A place in one of the project's files. */
export type Place = { readonly file: string; readonly line?: number | undefined };

/** Each hint costs a search, so a file of nothing but mistakes is not read to its end. */
const MAX_MISTAKES = 100;

type Problem = { readonly place: Place | undefined; readonly error: SluiceError };

/** Collects mistakes, so that the user sees all of them in one run. */
export class Problems {
  readonly #errors = new Map<string, Problem>();
  readonly #warnings = new Set<string>();
  #count = 0;

  get failed(): boolean {
    return this.#errors.size > 0;
  }

  get warnings(): readonly string[] {
    return [...this.#warnings];
  }

  /** Throws all that was collected once there are too many. */
  error(place: Place | undefined, message: string, hint?: string): void {
    if (++this.#count > MAX_MISTAKES) {
      throw new ErrorList([...this.toError().errors, new SluiceError(`Stopped after ${MAX_MISTAKES} mistakes.`)]);
    }
    const error = new SluiceError(message, { at: place && describePlace(place), hint });
    this.#errors.set(error.describe(), { place, error });
  }

  warn(place: Place | undefined, message: string): void {
    this.#warnings.add(place ? `${describePlace(place)}: ${message}` : message);
  }

  /** Records what `read` throws, at `place` unless the error has its own. */
  attempt<Value>(read: () => Value, place?: Place): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof SluiceError) || error instanceof ErrorList) throw error;
      this.error(error.at === undefined ? place : { file: error.at }, error.message, error.hint);
      return undefined;
    }
  }

  /** File by file, from the top. */
  toError(): ErrorList {
    const problems = [...this.#errors.values()];
    const files = [...new Set(problems.map(({ place }) => place?.file))];
    const rank = ({ place }: Problem): number => files.indexOf(place?.file);
    problems.sort((a, b) => rank(a) - rank(b) || (a.place?.line ?? 0) - (b.place?.line ?? 0));
    return new ErrorList(problems.map(({ error }) => error));
  }
}

function describePlace({ file, line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** The line, from 1, on which the character at `offset` stands. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
