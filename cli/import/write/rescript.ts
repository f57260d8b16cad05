import type { AbiParameter } from "abitype";
import { OWN_MODULES } from "../../../runtime/dialects/codegen/rescript/bindings.js";
import { fieldNames, moduleNames, namesOfKeys } from "../../../runtime/dialects/codegen/rescript/syntax.js";
import { lowerFirst } from "../../project/names.js";
import { jsonOf, type Sample, sampleIn, samplesOf } from "./samples.js";
import { componentsOf, elementOf, isInteger, type NamedContract, OWN_FIELDS, type Table } from "./tables.js";

/** The handlers and their tests, in the names that the generated bindings give to everything. */
export function writeReScript(contracts: readonly NamedContract[], chainIdType: string): Record<string, string> {
  const chainId = chainIdType === "Int" ? "event.chainId" : "BigInt.fromInt(event.chainId)";
  const contractModule = moduleNames(OWN_MODULES);
  const events = contracts.flatMap(({ name, tables }) => {
    const [contract, eventModule] = [contractModule(name), moduleNames(OWN_MODULES)];
    return tables.map((table) => ({ table, module: `${contract}.${eventModule(table.alias)}` }));
  });
  return {
    "src/EventHandlers.res": events.map(({ table, module }) => handlerOf(table, module, chainId)).join("\n"),
    "test/EventHandlersTest.res": [
      "open Runner\n",
      ...events.map(({ table, module }) => testOf(table, module, chainId)),
    ].join("\n"),
  };
}

/** For a scope that has these names already. */
function namesAfter(taken: readonly string[]): (name: string) => string {
  const nameOf = fieldNames();
  for (const name of taken) nameOf(name);
  return nameOf;
}

function handlerOf({ event, entity, columns }: Table, module: string, chainId: string): string {
  const parameterName = namesOfKeys(event.inputs.map(({ name }) => name ?? ""));
  const localName = namesAfter(["event", "context", "place"]);
  const sources = new Map<string, string>();
  const unpacking: string[] = [];
  function unpack(path: string, source: string, value: AbiParameter): void {
    sources.set(path, source);
    if (columns.some((column) => column.path.join() === path)) return;
    const parts = (componentsOf(value) ?? []).map((part) => ({ part, name: localName(part.name ?? "") }));
    const names = parts.map(({ name }) => name).join(", ");
    // ReScript has no tuple of one, so the bindings have an array.
    unpacking.push(parts.length === 1 ? `  let ${names} = ${source}[0]` : `  let (${names}) = ${source}`);
    parts.forEach(({ part, name }, position) => unpack(`${path},${position}`, name, part));
  }
  for (const input of event.inputs) unpack(input.name ?? "", `event.params.${parameterName(input.name ?? "")}`, input);

  const fieldName = namesOfKeys([...OWN_FIELDS, ...columns.map(({ name }) => name)]);
  const fields = columns.map(({ name, path, value, graphql }) => {
    const source = sources.get(path.join()) ?? "";
    return `    ${fieldName(name)}: ${graphql === "Json" ? asJson(source, value) : asStored(source, value)},`;
  });
  return [
    `Handlers.${module}.handler(async ({event, context}) => {`,
    "  let place = [event.chainId, event.block.number, event.logIndex]",
    ...unpacking,
    `  context.${lowerFirst(entity)}.set({`,
    '    id: place->Js.Array2.joinWith("_"),',
    `    chainId: ${chainId},`,
    "    srcAddress: event.srcAddress->Address.toString,",
    "    blockNumber: event.block.number,",
    "    blockTimestamp: Js.Date.fromFloat(Belt.Int.toFloat(event.block.timestamp) *. 1000.),",
    ...fields,
    "  })",
    "})",
    "",
  ].join("\n");
}

function asStored(source: string, value: AbiParameter): string {
  if (value.type === "address") return `${source}->Address.toString`;
  return elementOf(value)?.type === "address" ? `${source}->Js.Array2.map(item => item->Address.toString)` : source;
}

function asJson(source: string, value: AbiParameter): string {
  const element = elementOf(value);
  if (element !== undefined) return `Js.Json.array(${source}->Js.Array2.map(item => ${asJson("item", element)}))`;
  const parts = componentsOf(value);
  if (parts !== undefined) {
    const nameAt = (position: number): string => (parts.length === 1 ? `${source}[0]` : `part${position}`);
    const entries = parts.map((part, position) => `("${part.name}", ${asJson(nameAt(position), part)})`);
    const object = `Js.Json.object_(Js.Dict.fromArray([${entries.join(", ")}]))`;
    const pattern = parts.map((_, position) => nameAt(position)).join(", ");
    return parts.length === 1 ? object : `switch ${source} { | (${pattern}) => ${object} }`;
  }
  if (value.type === "bool") return `Js.Json.boolean(${source})`;
  return `Js.Json.string(${isInteger(value) ? `${source}->BigInt.toString` : asStored(source, value)})`;
}

function testOf(table: Table, module: string, chainId: string): string {
  const samples = samplesOf(table);
  const argumentName = namesOfKeys(["mockEventData", ...samples.map(({ name }) => name)]);
  const fieldName = namesOfKeys([...OWN_FIELDS, ...table.columns.map(({ name }) => name)]);
  const fields = table.columns.map((column) => {
    const sample = sampleIn(column, samples);
    const value = column.graphql === "Json" ? `Js.Json.parseExn(\`${jsonOf(sample)}\`)` : literal(sample, "");
    return `    ${fieldName(column.name)}: ${value},`;
  });
  return [
    `test("${module} is stored", async () => {`,
    `  let event = TestHelpers.${module}.createMockEvent({`,
    ...samples.map((sample) => `    ${argumentName(sample.name)}: ${literal(sample, "->Address.unsafeFromString")},`),
    "    mockEventData: {block: {number: 100, timestamp: 1700000000}, logIndex: 3},",
    "  })",
    "  let db = await TestHelpers.MockDb.createMockDb().processEvents([event])",
    "",
    `  deepEqual(db.entities.${lowerFirst(table.entity)}.getAll(), [{`,
    '    id: Belt.Int.toString(event.chainId) ++ "_100_3",',
    `    chainId: ${chainId},`,
    "    srcAddress: event.srcAddress->Address.toString,",
    "    blockNumber: 100,",
    '    blockTimestamp: Js.Date.fromString("2023-11-14T22:13:20Z"),',
    ...fields,
    "  }])",
    "})",
    "",
  ].join("\n");
}

function literal(sample: Sample, afterAddress: string): string {
  if (!("parts" in sample)) {
    return sample.kind === "integer"
      ? `${sample.text}n`
      : jsonOf(sample) + (sample.kind === "address" ? afterAddress : "");
  }
  const parts = sample.parts.map((part) => literal(part, afterAddress)).join(", ");
  return sample.kind === "tuple" && sample.parts.length > 1 ? `(${parts})` : `[${parts}]`;
}
