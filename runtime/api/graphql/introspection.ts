import { type DirectiveType, directiveTypes } from "./directives.js";
import { booleanInput, orNull, readArgument, readRequiredArgument, required, stringInput } from "./inputs.js";
import { Place } from "./place.js";
import { selectFields } from "./select-fields.js";
import {
  type Described,
  type EnumType,
  type Field,
  type InputField,
  listOf,
  type NamedType,
  namedType,
  nonNull,
  type ObjectType,
  objectType,
  scalarType,
  type Selected,
  type Type,
} from "./types.js";

export type Roots = { readonly query: NamedType; readonly subscription: NamedType | undefined };

type Schema = Roots & { readonly types: ReadonlyMap<string, NamedType>; readonly size: number };

/** Types refer to each other, so a short query can ask for an answer without end. Each value spends one. */
type Budget = { left: number };

type Write<Source> = (source: Source, budget: Budget) => string;

/** A tool's full introspection writes about ten values for each field, argument and enum value. */
const VALUES_PER_MEMBER = 50;

const STRING = scalarType("String");
const BOOLEAN = scalarType("Boolean");
const KINDS: EnumType = {
  kind: "ENUM",
  name: "__TypeKind",
  values: ["ENUM", "INPUT_OBJECT", "INTERFACE", "LIST", "NON_NULL", "OBJECT", "SCALAR", "UNION"].map((name) => ({
    name,
  })),
};

const includeDeprecated = { name: "includeDeprecated", input: orNull(booleanInput), defaultValue: "false" };

function sorted<Item extends Described>(items: Iterable<Item>): Item[] {
  return [...items].sort((a, b) => (a.name < b.name ? -1 : 1));
}

function writer<Source>(type: ObjectType<Write<Source>>, selected: Selected): Write<Source | undefined> {
  const fields = selectFields(type, selected, (json) => () => json);
  return (source, budget) => {
    if (source === undefined) return "null";
    budget.left -= fields.length;
    if (budget.left < 0) throw Place.root.error("the introspection query is too large");
    return `{${fields.map(({ key, plan }) => `"${key}":${plan(source, budget)}`).join(",")}}`;
  };
}

function leaf<Source>(name: string, type: Type, get: (source: Source) => unknown): Field<Write<Source>> {
  return { name, type, plan: () => (source) => JSON.stringify(get(source) ?? null) };
}

function one<Source, Child>(
  name: string,
  type: ObjectType<Write<Child>>,
  get: (source: Source) => Child | undefined,
): Field<Write<Source>> {
  return {
    name,
    type,
    plan(selected) {
      const write = writer(type, selected);
      return (source, budget) => write(get(source), budget);
    },
  };
}

function many<Source, Child>(
  name: string,
  type: ObjectType<Write<Child>>,
  get: (source: Source) => readonly Child[] | undefined,
): Field<Write<Source>> {
  return {
    name,
    type: listOf(nonNull(type)),
    plan(selected) {
      // Nothing is deprecated, so the argument is only checked.
      readArgument(includeDeprecated, selected);
      const write = writer(type, selected);
      return (source, budget) => {
        const items = get(source)?.map((child) => write(child, budget));
        return items === undefined ? "null" : `[${items.join(",")}]`;
      };
    },
  };
}

const always = <Plan>(field: Field<Plan>): Field<Plan> => ({ ...field, type: nonNull(field.type) });
const filtered = <Plan>(field: Field<Plan>): Field<Plan> => ({ ...field, args: [includeDeprecated] });

const described: Field<Write<Described>>[] = [
  leaf("name", nonNull(STRING), ({ name }) => name),
  leaf("description", STRING, ({ description }) => description),
];

const current: Field<Write<unknown>>[] = [
  leaf("isDeprecated", nonNull(BOOLEAN), () => false),
  leaf("deprecationReason", STRING, () => null),
];

const enumValueType = objectType<Write<Described>>({ name: "__EnumValue" }, () => [...described, ...current]);

const inputValueType = objectType<Write<InputField<unknown>>>({ name: "__InputValue" }, () => [
  ...described,
  always(one("type", typeType, ({ input }) => input.type)),
  leaf("defaultValue", STRING, ({ defaultValue }) => defaultValue),
]);

const fieldType = objectType<Write<Field<unknown>>>({ name: "__Field" }, () => [
  ...described,
  ...current,
  always(many("args", inputValueType, ({ args = [] }) => sorted(args))),
  always(one("type", typeType, ({ type }) => type)),
]);

const typeType: ObjectType<Write<Type>> = objectType<Write<Type>>({ name: "__Type" }, () => [
  leaf("kind", nonNull(KINDS), ({ kind }) => kind),
  leaf("name", STRING, (type) => ("name" in type ? type.name : null)),
  leaf("description", STRING, (type) => ("name" in type ? type.description : null)),
  filtered(many("fields", fieldType, (type) => (type.kind === "OBJECT" ? listedFields(type) : undefined))),
  filtered(many("enumValues", enumValueType, (type) => (type.kind === "ENUM" ? sorted(type.values) : undefined))),
  many("inputFields", inputValueType, (type) =>
    type.kind === "INPUT_OBJECT" ? sorted(type.fields().values()) : undefined,
  ),
  many("interfaces", typeType, ({ kind }) => (kind === "OBJECT" ? [] : undefined)),
  many("possibleTypes", typeType, () => undefined),
  one("ofType", typeType, (type) => ("ofType" in type ? type.ofType : undefined)),
]);

const directiveType = objectType<Write<DirectiveType>>({ name: "__Directive" }, () => [
  ...described,
  leaf("locations", nonNull(listOf(nonNull(STRING))), ({ locations }) => locations),
  leaf("isRepeatable", nonNull(BOOLEAN), () => false),
  always(many("args", inputValueType, ({ args }) => args)),
]);

const schemaType = objectType<Write<Schema>>({ name: "__Schema" }, () => [
  leaf("description", STRING, () => null),
  always(many("types", typeType, ({ types }) => sorted(types.values()))),
  always(many("directives", directiveType, () => directiveTypes)),
  always(one("queryType", typeType, ({ query }) => query)),
  one("mutationType", typeType, () => undefined),
  one("subscriptionType", typeType, ({ subscription }) => subscription),
]);

function listedFields(type: ObjectType<unknown>): Field<unknown>[] {
  return sorted(type.fields().values()).filter(({ name }) => name !== "__schema" && name !== "__type");
}

/** The root fields `__schema` and `__type`. Each plans its whole answer, as JSON. */
export function introspectionFields(roots: () => Roots): Field<string>[] {
  let found: Schema | undefined;
  const schema = (): Schema => (found ??= survey(roots()));
  // One budget for an operation: each of its root fields has the same parent.
  const budgets = new WeakMap<object, Budget>();
  const budget = ({ at }: Selected): Budget => {
    const shared = budgets.get(at.parent ?? at) ?? { left: schema().size * VALUES_PER_MEMBER };
    budgets.set(at.parent ?? at, shared);
    return shared;
  };
  const name = { name: "name", input: required(stringInput) };
  return [
    {
      name: "__schema",
      type: nonNull(schemaType),
      plan: (selected) => writer(schemaType, selected)(schema(), budget(selected)),
    },
    {
      name: "__type",
      type: typeType,
      args: [name],
      plan: (selected) =>
        writer(typeType, selected)(schema().types.get(readRequiredArgument(name, selected)), budget(selected)),
    },
  ];
}

/** Finds every type that can be reached from the roots. */
function survey(roots: Roots): Schema {
  const types = new Map<string, NamedType>();
  let size = 0;
  const add = (type: Type): void => {
    size++;
    const named = namedType(type);
    if (!types.has(named.name)) types.set(named.name, named);
  };
  const addInputs = (inputs: Iterable<InputField<unknown>>): void => {
    for (const { input } of inputs) add(input.type);
  };
  add(roots.query);
  if (roots.subscription) add(roots.subscription);
  for (const { args } of directiveTypes) addInputs(args);
  // A map's iterator also visits what is added on the way.
  for (const type of types.values()) {
    if (type.kind === "ENUM") size += type.values.length;
    if (type.kind === "INPUT_OBJECT") addInputs(type.fields().values());
    if (type.kind !== "OBJECT") continue;
    for (const field of type.fields().values()) {
      add(field.type);
      addInputs(field.args ?? []);
    }
  }
  return { ...roots, types, size };
}
