import type { Descriptor } from "../descriptor.js";
import { isAtLeast } from "../release.js";
import { dialect as alpha } from "../v3-alpha/dialect.js";

export const dialect: Descriptor = {
  first: { version: "3.0.0" },
  latest: { version: "3.8.0" },
  chainsKeys: ["chains"],
  defaultFor: "chains",

  rules: (release) => ({
    ...alpha.rules(alpha.latest),
    knowsPerChain: true,
    knowsCalls: true,
    tuples: "object",
    hasPackage: false,
    filtersSimulated: isAtLeast(release, "3.2.1"),
    timestampsAsText: !isAtLeast(release, "3.3.0"),
    hidesMocks: !isAtLeast(release, "3.3.0"),
    hashesLastBlock: false,
  }),
};
