import type { SchemaRules } from "../../../runtime/dialects/rules.js";
import type { ScalarName } from "../../../runtime/model/scalars.js";
import { type Entity, type Field, WRITE_TIMESTAMP } from "../../../runtime/model/schema.js";

/** Nullable, so that other programs need not fill them in. */
function stampField(name: string, scalar: ScalarName, stamp: Field["stamp"]): Field {
  return { name, property: name, column: name, type: { kind: "scalar", scalar }, list: false, nullable: true, stamp };
}

const STAMPS = [stampField("event_chain_id", "Int", "chainId"), stampField("event_id", "BigInt", "eventId")];

/** Adds the columns and the access that older Envio releases gave every table. A field of the schema keeps its name. */
export function withExtraColumns(entity: Entity, rules: SchemaRules): Entity {
  const { eventStamps, writeTimestamps, publicAggregates } = rules;
  const taken = new Set([
    ...entity.fields.flatMap(({ name, column, property, relation }) => [name, column, property, relation?.apiName]),
    ...entity.derived.map(({ name }) => name),
  ]);
  const stamps = eventStamps ? STAMPS.filter(({ name }) => !taken.has(name)) : [];
  const writeTimestamp = (writeTimestamps && !taken.has(WRITE_TIMESTAMP)) || undefined;
  return {
    ...entity,
    fields: [...entity.fields, ...stamps],
    writeTimestamp,
    publicAggregate: publicAggregates || undefined,
  };
}
