import { SluiceError } from "../../../model/errors.js";
import { isFields, show } from "../../../model/values.js";

/** A value that does not fit. Each enclosing schema adds its key to the path as the error rises. */
export class Mismatch extends SluiceError {
  readonly reason: string;
  readonly path: readonly string[];

  constructor(reason: string, path: readonly string[] = []) {
    super(path.length === 0 ? reason : `At ${path.join(".")}: ${reason}`);
    this.reason = reason;
    this.path = path;
  }
}

/** Both directions check the value, and throw a `Mismatch`. */
export class Codec {
  /** From data to the value that handlers see. Data that `isStored` has null where it had undefined. */
  readonly read: (data: unknown, isStored: boolean) => unknown;
  /** Back to data that JSON can hold. */
  readonly write: (value: unknown) => unknown;

  constructor(read: Codec["read"], write: Codec["write"]) {
    this.read = read;
    this.write = write;
  }
}

export function expected(what: string, value: unknown): never {
  throw new Mismatch(`Expected ${what}, not ${show(value)}.`);
}

export function checked(what: string, fits: (value: unknown) => boolean): Codec {
  const check = (value: unknown): unknown => (fits(value) ? value : expected(what, value));
  return new Codec(check, check);
}

type Convert = (codec: Codec, value: unknown) => unknown;

/** A schema that only passes its parts on, in the same way in both directions. */
export function container(walk: (value: unknown, convert: Convert) => unknown): Codec {
  return new Codec(
    (data, isStored) => walk(data, (codec, part) => codec.read(part, isStored)),
    (value) => walk(value, (codec, part) => codec.write(part)),
  );
}

export function within<T>(key: string | number, convert: () => T): T {
  try {
    return convert();
  } catch (error) {
    throw error instanceof Mismatch ? new Mismatch(error.reason, [String(key), ...error.path]) : error;
  }
}

/** A schema stays as it is. Objects and arrays of definitions describe such values, and anything else only itself. */
export function toCodec(definition: unknown): Codec {
  if (definition instanceof Codec) return definition;
  if (Array.isArray(definition)) {
    const items = definition.map(toCodec);
    return container((value, convert) =>
      Array.isArray(value) && value.length === items.length
        ? items.map((item, i) => within(i, () => convert(item, value[i])))
        : expected(`an array of ${items.length}`, value),
    );
  }
  if (isFields(definition)) {
    const fields = Object.entries(definition).map(([key, field]) => [key, toCodec(field)] as const);
    return container((value, convert) =>
      isFields(value)
        ? Object.fromEntries(fields.map(([key, field]) => [key, within(key, () => convert(field, value[key]))]))
        : expected("an object", value),
    );
  }
  const stored = typeof definition === "bigint" ? String(definition) : (definition ?? null);
  return new Codec(
    (data, isStored) =>
      (isStored ? (data ?? null) === stored : data === definition) ? definition : expected(show(definition), data),
    (value) => (value === definition ? stored : expected(show(definition), value)),
  );
}
