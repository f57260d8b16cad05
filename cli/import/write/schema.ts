import type { Table } from "./tables.js";

/** `chainIdType` is `Int` unless an id is too large for it. */
export function writeSchema(tables: readonly Table[], chainIdType: string): string {
  const types = tables.map(({ entity, columns }) => [
    `type ${entity} {`,
    "  id: ID!",
    `  chainId: ${chainIdType}!`,
    "  srcAddress: String!",
    "  blockNumber: Int!",
    "  blockTimestamp: Timestamp!",
    ...columns.flatMap(({ name, graphql, hashOf }) => [
      ...(hashOf === undefined ? [] : [`  "The hash of the ${hashOf}, which is all that the log holds."`]),
      `  ${name}: ${graphql}!`,
    ]),
    "}",
    "",
  ]);
  return types.map((lines) => lines.join("\n")).join("\n");
}
