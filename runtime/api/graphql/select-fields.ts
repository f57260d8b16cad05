import { applyDirectives } from "./directives.js";
import { unknownField } from "./inputs.js";
import type { FieldSelection, Selection } from "./operation.js";
import type { Place } from "./place.js";
import { namedType, type ObjectType, type Selected } from "./types.js";
import { sameValue } from "./values.js";

export type Planned<Plan> = { readonly key: string; readonly plan: Plan };

/**
 * Validates and plans the fields that are selected on a type, in the order of the response.
 * `constant` plans a value that is known already, given as JSON.
 */
export function selectFields<Plan>(
  type: ObjectType<Plan>,
  parent: Pick<Selected, "selections" | "at">,
  constant: (json: string) => Plan,
): Planned<Plan>[] {
  if (parent.selections.length === 0) throw parent.at.error(`missing selection set for '${type.name}'`);
  const inside = parent.at.to("selectionSet");
  const collected = new Map<string, FieldSelection>();
  collect(type.name, parent.selections, inside, collected);
  return Array.from(collected.values(), ({ key, name, args, selections }) => {
    const field = type.fields().get(name);
    if (field === undefined && name !== "__typename") throw unknownField(name, type, inside);
    const at = inside.to(name);
    for (const given of args.keys()) {
      if (!field?.args?.some((known) => known.name === given))
        throw at.error(`'${name}' has no argument named '${given}'`);
    }
    if (selections.length > 0 && (field === undefined || namedType(field.type).kind !== "OBJECT")) {
      throw at.error("unexpected subselection set for non-object field");
    }
    return { key, plan: field ? field.plan({ args, selections, at }) : constant(`"${type.name}"`) };
  });
}

function collect(
  typeName: string,
  selections: readonly Selection[],
  at: Place,
  into: Map<string, FieldSelection>,
): void {
  for (const selection of selections) {
    if (!applyDirectives(selection.directives, selection.kind === "field" ? "FIELD" : "INLINE_FRAGMENT", at)) continue;
    if (selection.kind === "field") {
      const earlier = into.get(selection.key);
      into.set(selection.key, earlier ? merge(earlier, selection, at) : selection);
    } else if (selection.on === undefined || selection.on === typeName) {
      collect(typeName, selection.selections, at, into);
    }
  }
}

function merge(first: FieldSelection, second: FieldSelection, at: Place): FieldSelection {
  if (first.name !== second.name) {
    throw at.error(
      `selection of both '${first.name}' and '${second.name}' specify the same response name, '${first.key}'`,
    );
  }
  if (!sameValue(first.args, second.args)) {
    throw at.error(`inconsistent arguments between multiple selections of field '${first.name}'`);
  }
  return { ...first, selections: [...first.selections, ...second.selections] };
}
