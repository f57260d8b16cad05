import { createHash } from "node:crypto";
import { NUMBER_SIZE, type ScaleType } from "./types.js";

const known = new WeakMap<ScaleType, string>();
/** Of types that lie on no cycle, and so have the same shape wherever they are met. */
const closed = new WeakMap<ScaleType, string>();

/** The same for two types whose decoded values look alike to a handler, in whichever runtimes they are. */
export function shapeOf(type: ScaleType): string {
  let shape = known.get(type);
  if (shape === undefined) known.set(type, (shape = describe(type, [], { reach: Infinity })));
  return shape;
}

/** `seen.reach` falls to the outermost place on the path that was referred to. */
function describe(type: ScaleType, path: ScaleType[], seen: { reach: number }): string {
  const ready = closed.get(type);
  if (ready !== undefined) return ready;
  const isNamed = type.kind === "struct" || type.kind === "enum";
  const place = isNamed ? path.indexOf(type) : -1;
  if (place >= 0) {
    seen.reach = Math.min(seen.reach, place);
    return `^${path.length - place}`;
  }
  const within = { reach: Infinity };
  if (isNamed) path.push(type);
  const text = spell(type, (part) => describe(part, path, within));
  if (isNamed) path.pop();
  const shape = isNamed ? createHash("sha256").update(text).digest("hex").slice(0, 16) : text;
  if (within.reach === Infinity) closed.set(type, shape);
  else if (within.reach < path.length || !isNamed) seen.reach = Math.min(seen.reach, within.reach);
  return shape;
}

function spell(type: ScaleType, shape: (part: ScaleType) => string): string {
  switch (type.kind) {
    case "int":
    case "compact":
      return type.size > NUMBER_SIZE ? "bigint" : "number";
    case "list":
    case "option":
      return `${type.kind}<${shape(type.of)}>`;
    case "tuple":
      return `[${type.of.map(shape).join()}]`;
    case "struct":
      return `{${type.fields.map((field) => `${JSON.stringify(field.name)}:${shape(field.type)}`).join()}}`;
    case "enum": {
      const variants = type.variants.map((one) => `${JSON.stringify(one.name)}:${one.type ? shape(one.type) : ""}`);
      return `(${[...new Set(variants)].sort().join("|")})`;
    }
    default:
      return type.kind;
  }
}
