import type { AbiParameter } from "abitype";
import { type Column, componentsOf, elementOf, isInteger, type Table } from "./tables.js";

/** With no annotations, so that all but the import is JavaScript too. */
export function writeHandlers(tables: readonly Table[], chainIdType: string): string {
  const contracts = new Set(tables.map(({ contract }) => contract));
  const handlers = tables.flatMap(({ contract, alias, entity, columns }) => [
    "",
    `${contract}.${alias}.handler(async ({ event, context }) => {`,
    `  context.${entity}.set({`,
    "    id: `${event.chainId}_${event.block.number}_${event.logIndex}`,",
    `    chainId: ${chainIdType === "Int" ? "event.chainId" : "BigInt(event.chainId)"},`,
    "    srcAddress: event.srcAddress,",
    "    blockNumber: event.block.number,",
    "    blockTimestamp: new Date(event.block.timestamp * 1000),",
    ...columns.map((column) => `    ${column.name}: ${valueOf(column)},`),
    "  });",
    "});",
  ]);
  return [`import { ${[...contracts].join(", ")} } from "generated";`, ...handlers, ""].join("\n");
}

function valueOf({ path: [name, ...positions], value, graphql }: Column): string {
  const source = `event.params.${name}${positions.map((position) => `[${position}]`).join("")}`;
  return graphql === "Json" ? asJson(source, value) : source;
}

/** Tuples become objects, and integers text, since a JSON number cannot hold them all. */
function asJson(source: string, value: AbiParameter): string {
  const element = elementOf(value);
  if (element !== undefined) {
    const item = asJson("item", element);
    return item === "item" ? source : `${source}.map((item) => ${item.startsWith("{") ? `(${item})` : item})`;
  }
  const members = componentsOf(value)?.map((one, position) => `${one.name}: ${asJson(`${source}[${position}]`, one)}`);
  if (members !== undefined) return `{ ${members.join(", ")} }`;
  return isInteger(value) ? `${source}.toString()` : source;
}
