import { booleanInput, countInput, readField, readRequired, required } from "./inputs.js";
import type { Directive } from "./operation.js";
import type { Place } from "./place.js";
import type { Described, InputField } from "./types.js";

const LOCATIONS = {
  QUERY: "a query",
  SUBSCRIPTION: "a subscription",
  FIELD: "a field",
  FRAGMENT_SPREAD: "a fragment",
  INLINE_FRAGMENT: "a fragment",
};

export type DirectiveType = Described & {
  readonly locations: readonly (keyof typeof LOCATIONS)[];
  readonly args: readonly InputField<unknown>[];
};

const condition: InputField<boolean> = { name: "if", input: required(booleanInput) };
const onSelections = { locations: ["FIELD", "FRAGMENT_SPREAD", "INLINE_FRAGMENT"], args: [condition] } as const;

export const directiveTypes: readonly DirectiveType[] = [
  { name: "include", description: "whether this query should be included", ...onSelections },
  { name: "skip", description: "whether this query should be skipped", ...onSelections },
  {
    name: "cached",
    description: "whether this query should be cached (Hasura Cloud only)",
    locations: ["QUERY"],
    args: [
      { name: "ttl", description: "measured in seconds", input: required(countInput), defaultValue: "60" },
      { name: "refresh", description: "refresh the cache entry", input: required(booleanInput), defaultValue: "false" },
    ],
  },
];

/** Checks the directives. False if they leave out what they stand on. */
export function applyDirectives(
  directives: readonly Directive[],
  location: keyof typeof LOCATIONS,
  at: Place,
): boolean {
  let included = true;
  for (const [index, { name, args }] of directives.entries()) {
    const type = directiveTypes.find((candidate) => candidate.name === name);
    if (type === undefined) throw at.error(`directive '${name}' is not defined in the schema`);
    if (!type.locations.includes(location))
      throw at.error(`directive '${name}' is not allowed on ${LOCATIONS[location]}`);
    if (directives.findIndex((other) => other.name === name) < index) {
      throw at.error(`the following directives are used more than once: ['${name}']`);
    }
    const inside = at.to(name).to("args");
    for (const given of args.keys()) {
      const argument = type.args.find((candidate) => candidate.name === given);
      if (argument === undefined) throw at.to(name).error(`'${name}' has no argument named '${given}'`);
      readField(argument, args, inside);
    }
    if (name !== "cached" && readRequired(condition, args, inside) === (name === "skip")) included = false;
  }
  return included;
}
