import { jsonOf, type Sample, sampleIn, samplesOf } from "./samples.js";
import type { NamedContract, Table } from "./tables.js";

const HEAD = `import { deepEqual } from "node:assert/strict";
import { test } from "node:test";
import { TestHelpers } from "generated";

const { MockDb, Addresses } = TestHelpers;
const mockEventData = { block: { number: 100, timestamp: 1700000000 }, logIndex: 3 };
`;

/** A test for each handler, which compares the whole row. */
export function writeTests(contracts: readonly NamedContract[], chainIdType: string): string {
  const tests = contracts.flatMap(({ tables, deployments }) =>
    tables.map((table) => testOf(table, deployments[0]?.chainId ?? 0, chainIdType)),
  );
  return [HEAD, ...tests].join("\n");
}

function testOf(table: Table, chainId: number, chainIdType: string): string {
  const { contract, alias, entity, columns } = table;
  const samples = samplesOf(table);
  const fields = columns.map((column) => {
    const sample = sampleIn(column, samples);
    return `      ${column.name}: ${column.graphql === "Json" ? jsonOf(sample) : literal(sample)},`;
  });
  return [
    `test("${contract}.${alias} is stored", async () => {`,
    `  const event = TestHelpers.${contract}.${alias}.createMockEvent({`,
    ...samples.map((sample) => `    ${sample.name}: ${literal(sample)},`),
    `    mockEventData: { ...mockEventData, chainId: ${chainId} },`,
    "  });",
    "  const db = await MockDb.createMockDb().processEvents([event]);",
    "",
    `  deepEqual(db.entities.${entity}.getAll(), [`,
    "    {",
    `      id: "${chainId}_100_3",`,
    `      chainId: ${chainId}${chainIdType === "Int" ? "" : "n"},`,
    "      srcAddress: Addresses.defaultAddress,",
    "      blockNumber: 100,",
    '      blockTimestamp: new Date("2023-11-14T22:13:20Z"),',
    ...fields,
    "    },",
    "  ]);",
    "});",
    "",
  ].join("\n");
}

function literal(sample: Sample): string {
  if ("parts" in sample) return `[${sample.parts.map(literal).join(", ")}]`;
  return sample.kind === "integer" ? `${sample.text}n` : jsonOf(sample);
}
