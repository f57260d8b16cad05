import { SluiceError } from "../../model/errors.js";
import { isCallback, isFields, show } from "../../model/values.js";
import { BigDecimal } from "../core/big-decimal.js";

/** JSON with sorted keys, which is how the ids in `.envio/cache` are written. Large numbers are strings. */
export function effectKey(input: unknown, effect: string): string {
  const write = (value: unknown): string => {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint" || BigDecimal.isBigNumber(value)) return `"${value.toString()}"`;
    if (value === undefined || value === null || typeof value === "number" || typeof value === "boolean")
      return String(value);
    if (Array.isArray(value)) return `[${value.map(write).join(",")}]`;
    if (isFields(value) && isCallback(value.toJSON)) return write(value.toJSON());
    // A Map or a function would give the same key whatever it held.
    if (!isFields(value) || Object.prototype.toString.call(value) !== "[object Object]") {
      throw new SluiceError(`The input of the effect ${effect} cannot hold ${show(value)}.`, {
        hint: "Inputs are compared by value. Use strings, numbers, bigints, booleans, arrays and plain objects.",
      });
    }
    const keys = Object.keys(value).filter((key) => value[key] !== undefined);
    const fields = keys.sort().map((key) => `${JSON.stringify(key)}:${write(value[key])}`);
    return `{${fields.join(",")}}`;
  };
  return write(input);
}
