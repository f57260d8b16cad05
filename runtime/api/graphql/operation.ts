import type {
  ArgumentNode,
  DirectiveNode,
  FieldNode,
  FragmentSpreadNode,
  InlineFragmentNode,
  OperationDefinitionNode,
  SelectionSetNode,
  ValueNode,
  VariableDefinitionNode,
} from "graphql";
import { type Limits, MAX_NESTING, pastLimit } from "../limits.js";
import { chooseOperation, type QueryDocument } from "./document.js";
import { ExactNumber, type Json } from "./request-json.js";
import { printDeclared } from "./inputs.js";
import { Place } from "./place.js";
import type { GraphqlRequest } from "./request.js";
import { EnumLiteral, type PlainValue, sizeOf, type Value, Variable } from "./values.js";

export type Directive = { readonly name: string; readonly args: Map<string, Value> };

type Branch = { readonly directives: readonly Directive[]; readonly selections: readonly Selection[] };

export type FieldSelection = Branch & {
  readonly kind: "field";
  readonly name: string;
  readonly key: string;
  readonly args: Map<string, Value>;
};

export type Selection = FieldSelection | (Branch & { readonly kind: "fragment"; readonly on: string | undefined });

/** One operation with its fragments written out and its variables filled in. */
export type Operation = Branch & { readonly kind: `${OperationDefinitionNode["operation"]}` };

/** Counts what is left of a limit. */
type Allowance = { readonly depth: number; fields: number; refuse(what: "depth" | "fields"): Error };

type Position = {
  readonly at: Place;
  readonly depth: number;
  readonly nesting: number;
  /** The fragments that are being written out, outermost first. */
  readonly within: readonly string[];
  readonly allowance: Allowance;
};

/** Tools must be able to introspect however tight the limits are. Their queries are about half this size. */
const INTROSPECTION = { depth: 40, fields: 1000 };

export function expandOperation(document: QueryDocument, request: GraphqlRequest, limits: Limits): Operation {
  return new Expansion(document, limits).operation(request);
}

/** Limits are checked on the way, so a query that would multiply is stopped before it does. */
class Expansion {
  readonly #document: QueryDocument;
  readonly #limits: Limits;
  readonly #variables = new Map<string, Variable>();
  readonly #used = new Set<string>();
  readonly #introspection: Allowance = {
    ...INTROSPECTION,
    refuse: () => Place.root.error("the introspection query is too large"),
  };
  #argumentSize = 0;

  constructor(document: QueryDocument, limits: Limits) {
    this.#document = document;
    this.#limits = limits;
  }

  operation({ operationName, variables }: GraphqlRequest): Operation {
    const definition = chooseOperation(this.#document, operationName);
    for (const variable of definition.variableDefinitions ?? []) this.#declare(variable, variables);
    const { depth, fields } = this.#limits;
    const refuse = (what: "depth" | "fields"): Error =>
      pastLimit(what, `the query has more than ${what === "depth" ? `${depth} levels` : `${fields} fields`}`);
    const position = { at: Place.root, depth: 0, nesting: 0, within: [], allowance: { depth, fields, refuse } };
    const selections = this.#selections(definition.selectionSet, position);
    const directives = this.#directives(definition.directives);
    const unexpected = [...variables.keys()].filter((name) => !this.#used.has(name));
    if (unexpected.length > 0) {
      throw Place.root.error(`unexpected variables in variableValues: ${unexpected.join(", ")}`);
    }
    return { kind: definition.operation, directives, selections };
  }

  #declare({ variable, type, defaultValue }: VariableDefinitionNode, values: Map<string, Json>): void {
    const name = variable.name.value;
    if (this.#variables.has(name))
      throw Place.root.error(`multiple definitions for variable "${name}"`, "parse-failed");
    const fallback = defaultValue && this.#literal(defaultValue, 0);
    const supplied = values.has(name);
    const value = supplied ? values.get(name) : fallback;
    if (type.kind === "NonNullType") {
      if (value === undefined) throw Place.root.error(`expecting a value for non-nullable variable: "${name}"`);
      if (value === null) throw Place.root.error(`null value found for non-nullable type: "${printDeclared(type)}"`);
    }
    const hasDefault = fallback !== undefined && fallback !== null;
    this.#variables.set(name, new Variable({ name, type, hasDefault, supplied, value: value ?? null }));
  }

  #selections(set: SelectionSetNode | undefined, outer: Position): Selection[] {
    if (set === undefined) return [];
    if (outer.nesting >= MAX_NESTING) throw Place.root.error(`the query is nested more than ${MAX_NESTING} deep`);
    const position = { ...outer, at: outer.at.to("selectionSet"), nesting: outer.nesting + 1 };
    return set.selections.map((node) =>
      node.kind === "Field" ? this.#field(node, position) : this.#fragment(node, position),
    );
  }

  #field(node: FieldNode, outer: Position): Selection {
    const name = node.name.value;
    const depth = outer.depth + 1;
    const allowance = depth === 1 && (name === "__schema" || name === "__type") ? this.#introspection : outer.allowance;
    if (depth > allowance.depth) throw allowance.refuse("depth");
    if (--allowance.fields < 0) throw allowance.refuse("fields");
    return {
      kind: "field",
      name,
      key: node.alias?.value ?? name,
      args: this.#arguments(node.arguments),
      directives: this.#directives(node.directives),
      selections: node.selectionSet
        ? this.#selections(node.selectionSet, { ...outer, at: outer.at.to(name), depth, allowance })
        : [],
    };
  }

  #fragment(node: FragmentSpreadNode | InlineFragmentNode, outer: Position): Selection {
    const directives = this.#directives(node.directives);
    if (node.kind === "InlineFragment") {
      const selections = this.#selections(node.selectionSet, outer);
      return { kind: "fragment", on: node.typeCondition?.name.value, directives, selections };
    }
    const name = node.name.value;
    const fragment = this.#document.fragments.get(name);
    if (fragment === undefined) throw outer.at.error(`reference to undefined fragment "${name}"`);
    if (outer.within.includes(name)) {
      const cycle = new Intl.ListFormat("en").format(outer.within.slice(outer.within.indexOf(name)));
      throw outer.at.error(`the fragment definition(s) ${cycle} form a cycle`);
    }
    const position = { ...outer, at: outer.at.to(name), within: [...outer.within, name] };
    const selections = this.#selections(fragment.selectionSet, position);
    return { kind: "fragment", on: fragment.typeCondition.name.value, directives, selections };
  }

  #directives(nodes: readonly DirectiveNode[] = []): Directive[] {
    this.#spend(nodes.length);
    return nodes.map((node) => ({ name: node.name.value, args: this.#arguments(node.arguments) }));
  }

  #arguments(nodes: readonly ArgumentNode[] = []): Map<string, Value> {
    const args = this.#entries(nodes, 0);
    if (args.size > 0) this.#spend(sizeOf(args));
    return args;
  }

  /** A large variable or fragment that is used many times would get round the limit on the body. */
  #spend(size: number): void {
    this.#argumentSize += size;
    if (this.#argumentSize <= 2 * this.#limits.bodyBytes) return;
    throw pastLimit("bodyBytes", "written out, the query's arguments are more than twice the largest body");
  }

  #entries(nodes: readonly Pick<ArgumentNode, "name" | "value">[], nesting: number): Map<string, Value> {
    const entries = new Map(nodes.map((node) => [node.name.value, this.#value(node.value, nesting + 1)]));
    if (entries.size < nodes.length) throw Place.root.to("query").error("not a valid graphql query");
    return entries;
  }

  #value(node: ValueNode, nesting: number): Value {
    if (node.kind !== "Variable") return this.#literal(node, nesting);
    const variable = this.#variables.get(node.name.value);
    if (variable === undefined) throw Place.root.error(`unbound variable "${node.name.value}"`);
    this.#used.add(node.name.value);
    return variable;
  }

  #literal(node: Exclude<ValueNode, { kind: "Variable" }>, nesting: number): PlainValue {
    if (nesting > MAX_NESTING) throw Place.root.error(`an argument is nested more than ${MAX_NESTING} deep`);
    if (node.kind === "NullValue") return null;
    if (node.kind === "IntValue" || node.kind === "FloatValue") return new ExactNumber(node.value);
    if (node.kind === "EnumValue") return new EnumLiteral(node.value);
    if (node.kind === "ListValue") return node.values.map((item) => this.#value(item, nesting + 1));
    return node.kind === "ObjectValue" ? this.#entries(node.fields, nesting) : node.value;
  }
}
