import { show } from "../../../model/values.js";
import { Codec, expected, toCodec } from "./schema.js";

// `S.shape`, `S.object` and `S.tuple` take a function that rearranges a value. It runs once, on placeholders, so that
// the arrangement can be followed in both directions.

type Path = readonly PropertyKey[];
type Parts = Record<PropertyKey, unknown>;

const paths = new WeakMap<object, Path>();

export function placeholder(path: Path): object {
  const proxy = new Proxy({}, { get: (_, key) => placeholder([...path, key]) });
  paths.set(proxy, path);
  return proxy;
}

function isObject(value: unknown): value is Parts {
  return typeof value === "object" && value !== null;
}

function fill(template: unknown, source: unknown): unknown {
  if (!isObject(template)) return template;
  const path = paths.get(template);
  if (path !== undefined) return path.reduce((part, key) => (isObject(part) ? part[key] : undefined), source);
  if (Array.isArray(template)) return template.map((part) => fill(part, source));
  return Object.fromEntries(Object.entries(template).map(([key, part]) => [key, fill(part, source)]));
}

function put(target: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const owner = (target ?? (key === "0" ? [] : {})) as Parts;
  owner[key] = put(owner[key], rest, value);
  return owner;
}

/** Puts the parts of a value back into the source, where the template took them from. */
function restore(template: unknown, value: unknown, source: unknown): unknown {
  if (!isObject(template)) return value === template ? source : expected(show(template), value);
  const path = paths.get(template);
  if (path !== undefined) return put(source, path, value);
  if (!isObject(value)) return expected("an object", value);
  return Object.keys(template).reduce((restored, key) => restore(template[key], value[key], restored), source);
}

/** `constants` are the parts of the source that the template leaves out. */
export function reshape(source: Codec, template: unknown, constants?: object): Codec {
  return new Codec(
    (data, isStored) => fill(template, source.read(data, isStored)),
    (value) => source.write(restore(template, value, structuredClone(constants))),
  );
}

/** For `S.object` and `S.tuple`, which start from `{}` and `[]`. */
export function fromDefiner(
  definer: unknown,
  empty: object,
  withDefault: (schema: unknown, or: unknown) => Codec,
): Codec {
  if (typeof definer !== "function") return toCodec(definer);
  const [parts, tags] = [structuredClone(empty) as Parts, structuredClone(empty) as Parts];
  const field = (key: PropertyKey, schema: unknown): object => {
    parts[key] = schema;
    return placeholder([key]);
  };
  const template: unknown = definer({
    field,
    item: field,
    fieldOr: (key: PropertyKey, schema: unknown, or: unknown) => field(key, withDefault(schema, or)),
    tag: (key: PropertyKey, value: unknown) => void (parts[key] = tags[key] = value),
  });
  return reshape(toCodec(parts), template, tags);
}
