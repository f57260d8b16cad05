import { isFields } from "../../../model/values.js";
import type { FormatAccount } from "./decode.js";
import { NUMBER_SIZE, type ScaleType } from "./types.js";

/** The value, with zero, false, empty or the first variant for each part that it leaves out. */
export function withZeros(type: ScaleType, value: unknown, format: FormatAccount): unknown {
  const fill = (part: ScaleType, given?: unknown): unknown => withZeros(part, given, format);
  if (type.kind === "struct" && (value === undefined || isFields(value))) {
    return { ...value, ...Object.fromEntries(type.fields.map((one) => [one.name, fill(one.type, value?.[one.name])])) };
  }
  if (type.kind === "call" && isFields(value)) {
    const item = [...type.calls.values()].find(({ pallet, name }) => pallet === value.pallet && name === value.name);
    return item ? { ...value, args: fill(item.type, value.args) } : value;
  }
  if (value !== undefined) return value;
  switch (type.kind) {
    case "unit":
      return null;
    case "bool":
      return false;
    case "text":
    case "bits":
      return "";
    case "char":
      return "\0";
    case "int":
    case "compact":
      return type.size > NUMBER_SIZE ? 0n : 0;
    case "bytes":
      return `0x${"00".repeat(type.length ?? 0)}`;
    case "account":
      return format("00".repeat(type.length));
    case "list":
      return Array.from({ length: type.length ?? 0 }, () => fill(type.of));
    case "tuple":
      return type.of.map((part) => fill(part));
    case "enum": {
      const [first] = type.variants;
      return first && { type: first.name, ...(first.type && { value: fill(first.type) }) };
    }
    case "call":
      return { pallet: "System", name: "remark", args: { remark: "0x" } };
    default:
      return undefined;
  }
}
