import { capitalize, uncapitalize } from "../../model/names.js";
import type { Descriptor } from "../descriptor.js";
import { anyOf } from "../marks.js";
import { isAtLeast } from "../release.js";
import { dialect as v0 } from "../v0/dialect.js";
import { usesLoaderApi } from "../v0/marks.js";

const latest = { version: "1.3.1" };

const POSITIONAL = /(loader|handler|handlerAsync)[(,]\s*\(?(async\s*)?(function\s*\w*\s*)?\(\s*~?\w+\s*,\s*~?\w+\s*\)/;

export const dialect: Descriptor = {
  first: { version: "0.0.9" },
  latest,
  chainsKeys: ["networks"],

  recognise(marks) {
    const { mentions } = marks;
    if (!usesLoaderApi(marks)) {
      const laterHandler = `\\b${anyOf(marks.contracts.map(capitalize))}\\.\\w+\\.handler`;
      return marks.hasLoaderKeys && !mentions(laterHandler) ? latest : undefined;
    }
    // ReScript sources kept the lower-case keys after JavaScript lost them.
    if (mentions(/\bcontext\.[a-z]\w*\.(load|get|set)\b/, { skipsReScript: true })) return { version: "0.0.19" };
    const relation = anyOf(marks.relations());
    if (mentions(`\\b${relation}\\s*[:,]`) && !mentions(`\\b${relation}_id\\b`)) return { version: "0.0.29" };
    return mentions(POSITIONAL) || mentions(/\bloaders\s*:/) ? { version: "0.0.32" } : latest;
  },

  rules: (release) => ({
    ...v0.rules(v0.latest),
    tableName: isAtLeast(release, "0.0.20") ? (entity) => entity : uncapitalize,
    suffixes: isAtLeast(release, "0.0.30")
      ? { column: "_id", relation: "", derived: "" }
      : { column: "", relation: "Object", derived: "" },
    singleDerived: false,
    eventStamps: !isAtLeast(release, "0.0.26"),
    publicAggregates: false,
  }),
};
