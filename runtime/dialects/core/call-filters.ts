import { createRequire } from "node:module";
import type * as viem from "viem";
import { SluiceError } from "../../model/errors.js";
import type { ParamFilter } from "../../model/item.js";
import { readOptions, show, toList } from "../../model/values.js";

export const CALL_FILTER_KEYS = ["from", "success"] as const;
export const TRANSACTION_FILTER_KEYS = ["from", "to", "function", "success"] as const;

type Key = (typeof TRANSACTION_FILTER_KEYS)[number];

type Rule = {
  readonly fact: string;
  readonly expected: string;
  /** The value as `CallFacts` has it, or undefined if it is none of what is `expected`. */
  readonly read: (value: unknown) => unknown;
  /** Default: one value, or those of a list. */
  readonly alternatives?: (written: unknown) => readonly unknown[];
};

const RULES: Readonly<Record<Key, Rule>> = {
  from: { fact: "from", expected: "an address", read: readAddress },
  to: { fact: "to", expected: "an address or null", read: (value) => (value === null ? null : readAddress(value)) },
  function: {
    fact: "selector",
    expected: "a signature such as transfer(address,uint256), a selector such as 0xa9059cbb, or null",
    read: (value) => (value === null ? null : readSelector(value)),
  },
  success: {
    fact: "success",
    expected: 'true, false or "any"',
    read: (value) => (typeof value === "boolean" ? value : undefined),
    alternatives: (written) => (written === "any" ? [true, false] : [written]),
  },
};

/** One filter or a list. What has failed matches only where a filter asks for that. */
export function readCallFilters(written: unknown, keys: readonly Key[], name: string): ParamFilter[] {
  return toList(written).map((one) => {
    const given: Partial<Record<Key, unknown>> = { success: true, ...readOptions(one, `A filter of ${name}`, keys) };
    // A key that is there but undefined is refused: an unset variable would otherwise match all of the chain.
    const matches = keys
      .filter((key) => key in given)
      .map((key) => {
        const { fact, expected, read, alternatives = toList } = RULES[key];
        const values = alternatives(given[key]).map((value) => {
          const canonical = read(value);
          if (canonical !== undefined) return canonical;
          throw new SluiceError(`"${key}" in a filter of ${name} must be ${expected}, not ${show(value)}.`);
        });
        return [fact, { values, contractAddresses: false }];
      });
    return Object.fromEntries(matches);
  });
}

function readAddress(value: unknown): string | undefined {
  return typeof value === "string" && /^0x[\da-f]{40}$/i.test(value) ? value.toLowerCase() : undefined;
}

function readSelector(value: unknown): string | undefined {
  if (typeof value !== "string") return undefined;
  if (/^0x[\da-f]{8}$/i.test(value)) return value.toLowerCase();
  // Few projects ask, and viem is slow to load.
  const utils: Pick<typeof viem, "parseAbiItem" | "toFunctionSelector"> = createRequire(__filename)("viem/utils");
  try {
    const signature: string = `function ${value.trim().replace(/^function /, "")}`;
    const item = utils.parseAbiItem(signature);
    return item.type === "function" ? utils.toFunctionSelector(item) : undefined;
  } catch {
    return undefined;
  }
}
