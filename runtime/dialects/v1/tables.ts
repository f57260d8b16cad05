import { SluiceError } from "../../model/errors.js";
import { capitalize, uncapitalize } from "../../model/names.js";
import type { Project } from "../../model/project.js";
import type { Id, Row } from "../../model/row.js";
import type { Field } from "../../model/schema.js";
import { show, toList } from "../../model/values.js";
import { type Table, tablesOf } from "../core/context.js";
import { perProject } from "../core/registry.js";

export type Relation = { readonly name: string; readonly field: Field; readonly target: LinkedTable };

export type Label = { readonly name: string; readonly isArray: boolean };

export type LinkedTable = Table & {
  /** By their names with a capital, as in `loadOwner` and `getOwner`. */
  readonly relations: Map<string, Relation>;
  /** Of all events. One that an event's loader does not use is empty in its handler. */
  readonly labels: readonly Label[];
};

export const ENTITY_SPELLINGS = [capitalize, uncapitalize];

export const linkedTablesOf = perProject((project): LinkedTable[] => {
  const tables = tablesOf(project.schema).map((table): LinkedTable => ({
    ...table,
    relations: new Map(),
    labels: labelsOf(table.entity.name, project),
  }));
  for (const { entity, relations } of tables) {
    for (const field of entity.fields) {
      const target = tables.find((table) => table.entity.name === field.relation?.entity);
      if (field.relation === undefined || target === undefined) continue;
      relations.set(capitalize(field.relation.name), { name: field.relation.name, field, target });
    }
  }
  return tables;
});

function labelsOf(entity: string, project: Project): Label[] {
  const labels = new Map<string, Label>();
  for (const declared of project.contracts.flatMap(({ triggers }) => triggers.flatMap((trigger) => trigger.labels))) {
    if (declared.entity !== entity) continue;
    for (const name of declared.labels) labels.set(name, { name, isArray: false });
    for (const name of declared.arrayLabels) if (!labels.has(name)) labels.set(name, { name, isArray: true });
  }
  return [...labels.values()];
}

export function readId(id: unknown, { entity }: Table): Id {
  if (typeof id === "string" || typeof id === "number" || typeof id === "bigint") return id;
  throw new SluiceError(`${show(id)} is not an id of ${entity.name}.`);
}

/** The ids in a row's relation: none where it is null, and several where it is a list. */
export function linkedIds(row: Row, { field, target }: Relation): Id[] {
  return toList(row[field.property] ?? []).map((id) => readId(id, target));
}
