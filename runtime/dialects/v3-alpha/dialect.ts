import type { Descriptor } from "../descriptor.js";
import { dialect as v2 } from "../v2/dialect.js";

/** The last that imports from `generated`. */
const latest = { version: "3.0.0", alpha: 23 };

export const dialect: Descriptor = {
  first: { version: "3.0.0", alpha: 0 },
  latest,
  chainsKeys: ["networks", "chains"],

  /** The last alpha that has all that the handlers use. */
  recognise({ chainsKey, mentions }) {
    if (chainsKey !== "chains" || !mentions(/\b(from|require\()\s*["']((\.\.?\/)+)?generated["']/)) return undefined;
    if (mentions(/\.getWhere\s*\.\w+\s*\.(eq|gt|lt)\(/)) return { ...latest, alpha: 13 };
    // The alpha after this one has the same handlers, but no `MockDb` for their tests.
    return mentions(/\b[A-Z]\w*\.\w+\.(handler|contractRegister)\(/) ? { ...latest, alpha: 20 } : latest;
  },

  rules: () => ({
    ...v2.rules(v2.latest),
    ordering: "unordered",
    alwaysPreloads: true,
    handlerFolder: "src/handlers",
    contractsOnEveryChain: true,
    mergesFieldSelections: true,
    knowsCalls: false,
    strictLists: true,
    nullAsUndefined: false,
    hasTestIndexer: true,
    hashesLastBlock: true,
  }),
};
