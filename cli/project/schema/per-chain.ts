import { CHAIN_FIELD } from "../../../runtime/model/schema.js";
import { snakeCase } from "../names.js";
import { directivesNamed } from "./directives.js";
import type { EntityDraft } from "./read-fields.js";
import type { SchemaContext } from "./schema-context.js";

/** The column that an entity with rows per chain gets. Reports what does not go with the entity's kind. */
export function chainColumnOf(
  { node, stored, derived }: EntityDraft,
  entities: ReadonlyMap<string, EntityDraft>,
  context: SchemaContext,
): string | undefined {
  const name = node.name.value;
  const [crossChain] = directivesNamed(node, "crossChain");
  if (!context.perChain) {
    if (crossChain) context.warn(crossChain, "@crossChain has no effect without disable_default_cross_chain: true.");
    return undefined;
  }
  if (crossChain) {
    for (const { node: at, field } of stored) {
      const target = field.relation && entities.get(field.relation.entity)?.node;
      if (target === undefined || directivesNamed(target, "crossChain").length > 0) continue;
      context.error(
        at.name,
        `All chains share ${name}, so its field ${at.name.value} cannot tell which chain's ${target.name.value} it means.`,
        `Mark ${target.name.value} @crossChain too, or store the id and the chain in plain fields.`,
      );
    }
    return undefined;
  }
  const column = context.snakeCaseColumns ? snakeCase(CHAIN_FIELD) : CHAIN_FIELD;
  const clash = [...stored, ...derived].find(
    (one) => one.node.name.value === CHAIN_FIELD || ("field" in one && one.field.column === column),
  );
  if (clash) {
    context.error(
      clash.node.name,
      `${name} has rows per chain, so Sluice adds the column ${column} itself.`,
      `Remove the field ${clash.node.name.value}, or mark ${name} @crossChain.`,
    );
  }
  return column;
}
