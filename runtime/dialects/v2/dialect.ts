import type { Descriptor } from "../descriptor.js";
import { isAtLeast } from "../release.js";
import { dialect as v1 } from "../v1/dialect.js";

export const dialect: Descriptor = {
  first: { version: "2.0.0" },
  latest: { version: "2.32.0" },
  chainsKeys: ["networks"],
  defaultFor: "networks",

  rules: (release) => ({
    ...v1.rules(v1.latest),
    rejectsUnknownKeys: true,
    flatEvents: false,
    knowsCalls: true,
    propertyName: (name) => name,
    numericListsAsText: isAtLeast(release, "2.31.0"),
    floatsAsNumeric: !isAtLeast(release, "2.7.0"),
    writeTimestamps: !isAtLeast(release, "2.28.0"),
    nullAsUndefined: true,
    processesAtOnce: false,
  }),
};
