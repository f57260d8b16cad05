import type { ConstDirectiveNode, ConstValueNode } from "graphql/language/ast.js";
import { Kind } from "graphql/language/kinds.js";
import type { FieldType } from "../../../runtime/model/schema.js";
import { closest, suggest } from "../suggest.js";
import type { SchemaContext } from "./schema-context.js";

type Directed = { readonly directives?: readonly ConstDirectiveNode[] | undefined };

/** Each directive that means something, with its arguments. */
const known: Record<"type" | "field", ReadonlyMap<string, readonly string[]>> = {
  type: new Map([
    ["index", ["fields"]],
    ["shared", []],
    ["internal", []],
    ["crossChain", []],
  ]),
  field: new Map([
    ["index", []],
    ["derivedFrom", ["field"]],
    ["config", ["precision", "scale"]],
  ]),
};

const unsupported = new Map([
  ["storage", "@storage is ignored: ClickHouse is not supported, and all entities go to PostgreSQL."],
]);

/** PostgreSQL's limit for a declared `numeric`. */
const MAX_PRECISION = 1000;

export function directivesNamed(node: Directed, name: string): ConstDirectiveNode[] {
  return node.directives?.filter((directive) => directive.name.value === name) ?? [];
}

export function argument(directive: ConstDirectiveNode, name: string): ConstValueNode | undefined {
  return directive.arguments?.find((each) => each.name.value === name)?.value;
}

/** Other tools' directives, such as `@entity`, pass. One that looks like a slip for ours gets a warning. */
export function checkDirectives(node: Directed, on: "type" | "field", context: SchemaContext): void {
  const other = on === "type" ? "field" : "type";
  for (const directive of node.directives ?? []) {
    const name = directive.name.value;
    const parameters = known[on].get(name);
    if (parameters) {
      for (const { name: given } of directive.arguments ?? []) {
        if (parameters.includes(given.value)) continue;
        const hint = suggest(given.value, parameters, "It takes") ?? "It takes none.";
        context.error(given, `@${name} on a ${on} has no argument "${given.value}".`, hint);
      }
    } else if (known[other].has(name)) {
      context.error(directive, `@${name} goes on a ${other}, not on a ${on}.`);
    } else {
      const meant = closest(name, known[on].keys());
      const warning =
        unsupported.get(name) ?? (meant && `@${name} is unknown, and is ignored. Did you mean @${meant}?`);
      if (warning) context.warn(directive, warning);
    }
  }
}

/** The type with the digits that `@config` gives it. */
export function applyConfig(type: FieldType, field: Directed, context: SchemaContext): FieldType {
  const [directive] = directivesNamed(field, "config");
  if (directive === undefined) return type;
  if (type.kind !== "scalar" || (type.scalar !== "BigInt" && type.scalar !== "BigDecimal")) {
    context.error(directive, "@config applies only to BigInt and BigDecimal.");
    return type;
  }
  const [precision = NaN, scale] = ["precision", "scale"].map((name) => {
    const value = argument(directive, name);
    return value && (value.kind === Kind.INT ? Number(value.value) : NaN);
  });
  if (!(precision >= 1 && precision <= MAX_PRECISION)) {
    context.error(directive, `@config needs a precision from 1 to ${MAX_PRECISION}.`, "It is the number of digits.");
  } else if (type.scalar === "BigInt" && scale !== undefined && scale !== 0) {
    context.error(directive, "A BigInt has no scale.", "Remove it, or use BigDecimal.");
  } else if (type.scalar === "BigDecimal" && !(scale !== undefined && scale >= 0 && scale <= precision)) {
    const hint = "It is the number of digits after the point.";
    context.error(directive, "@config on a BigDecimal needs a scale from 0 to its precision.", hint);
  }
  return type.scalar === "BigInt" ? { ...type, precision } : { ...type, precision, scale };
}
