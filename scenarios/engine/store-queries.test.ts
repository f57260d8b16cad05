import { readSchema } from "../../cli/project/read-schema.fixture.js";
import { AsyncContext, EntityOperations } from "../../runtime/dialects/core/entity-operations.js";
import type { EntityAccess, Scope } from "../../runtime/engine/handler.js";
import { Random } from "../simulation/random.js";
import { describeEngine, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

const text = `enum Kind { Z A }
  type Thing { id: ID!, tag: String @index, n: Int!, big: BigInt, kind: Kind!, at: Date, list: [Int!] }`;
const schema = readSchema(text);

type Thing = Record<string, string | number | bigint | Date | undefined> & { id: string };
type Filter = [string, string, Thing[string] | Thing[string][]];
type Options = { limit: number; offset: number; orderBy: string; orderDirection: string };
type Call =
  | { method: "getByFields"; args: [Filter[], Options]; meanwhile?: Thing | undefined }
  | { method: "bulkCreate" | "bulkUpdate"; args: [Thing[], string[]?] }
  | { method: "bulkRemove"; args: [string[]] };

const VALUES: Record<string, Thing[string][]> = {
  id: ["a", "B", "_", "é", "😀", "\uffee", '"', "\\", "NULL", "", ..."0123456789"],
  tag: ["x", "Y", 'a,"b"', "NULL", undefined],
  n: [-1, 2, 10],
  big: [9n, 10n ** 30n, undefined],
  kind: ["Z", "A"],
  at: [new Date(5), new Date(1e12), undefined],
};
const FIELDS = Object.keys(VALUES);

function callsOf(random: Random): Call[] {
  const some = <T>(max: number, make: () => T) => Array.from({ length: random.int(0, max) }, make);
  const value = (field: string) => VALUES[field]![random.int(0, VALUES[field]!.length - 1)];
  const thing = () => Object.fromEntries(FIELDS.map((field) => [field, value(field)])) as Thing;
  const filter = (): Filter => {
    const [field, operator] = [random.pick(FIELDS), random.pick(["=", "!=", "in", "!in"])];
    return [field, operator, operator.endsWith("in") ? some(3, () => value(field)) : value(field)];
  };
  // Queries come again, so that answers are also made from what an earlier one loaded.
  const queries = Array.from({ length: 25 }, () => ({
    filters: some(2, filter),
    order: { orderBy: random.pick(FIELDS), orderDirection: random.pick(["ASC", "DESC"]) },
  }));
  return Array.from({ length: 300 }, (): Call => {
    if (random.chance(0.1)) return { method: "bulkRemove", args: [some(4, () => thing().id)] };
    if (random.chance(0.1)) return { method: "bulkCreate", args: [some(8, thing)] };
    if (random.chance(0.2)) return { method: "bulkUpdate", args: [some(5, thing), random.maybe(0.5, ["tag", "n"])] };
    const { filters, order } = random.pick(queries);
    const options = { ...order, limit: random.int(0, 4), offset: random.int(0, 2) };
    return { method: "getByFields", args: [filters, options], meanwhile: random.maybe(0.2, thing()) };
  });
}

function compare(field: string, a: Thing[string], b: Thing[string]): number {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  if (field === "kind") return VALUES.kind!.indexOf(a) - VALUES.kind!.indexOf(b);
  return typeof a === "string" ? Buffer.compare(Buffer.from(a), Buffer.from(b as string)) : Number(a) - Number(b);
}

function naiveAnswer(rows: Map<string, Thing>, call: Call): Thing[] | undefined {
  if (call.method === "bulkRemove") return void call.args[0].forEach((id) => rows.delete(id));
  if (call.method !== "getByFields") {
    for (const row of call.args[0]) {
      const old = rows.get(row.id);
      if (old && call.args[1]) rows.set(row.id, { ...old, tag: row.tag, n: row.n });
      else if (!old || call.method === "bulkUpdate") rows.set(row.id, row);
    }
    return undefined;
  }
  const [filters, { limit, offset, orderBy, orderDirection }] = call.args;
  const passes = (row: Thing, [field, operator, values]: Filter) =>
    [values].flat().some((value) => compare(field, row[field], value) === 0) !== operator.startsWith("!");
  const sorted = [...rows.values()]
    .filter((row) => filters.every((filter) => passes(row, filter)))
    .sort((a, b) => compare(orderBy, a[orderBy], b[orderBy]) || compare("id", a.id, b.id));
  if (call.meanwhile) rows.set(call.meanwhile.id, call.meanwhile);
  return (orderDirection === "ASC" ? sorted : sorted.reverse()).slice(offset, offset + limit);
}

const operationsOn = (access: EntityAccess | undefined) =>
  new EntityOperations(new AsyncContext({ entities: [access] } as unknown as Scope), {
    entity: schema.entities[0]!,
    position: 0,
  });

describeEngine("store queries", (harness) => {
  test.each([
    [1, 1, 0],
    [2, 7, 3],
    [3, 40, 1000],
    [4, 5000, 0],
  ])("equal a naive model: seed %i, batches of %i, %i cached rows", async (seed, batchSize, cachedRows) => {
    const [calls, chain] = [callsOf(new Random(seed)), new ScriptedChain()];
    const answers: unknown[] = [];
    const run = async (place: number, access: EntityAccess | undefined) => {
      const [call, things] = [calls[place]!, operationsOn(access)];
      const answer = (things[call.method] as (...args: unknown[]) => Promise<unknown>)(...call.args);
      if (call.method === "getByFields" && call.meanwhile) things.set(call.meanwhile);
      return answer;
    };
    const handlers: Setup["handlers"] = {
      "Token.Call": {
        preload: seed % 2 ? ({ place }, { Thing }) => run(place as number, Thing) : undefined,
        handle: async ({ place }, { Thing }) => void (answers[place as number] = await run(place as number, Thing)),
      },
    };
    for (let place = 0; place < calls.length; place++) {
      chain.mine([{ address: "token", event: "Call", place }]);
      if (place % 100 !== 99) continue;
      await harness.sync({ schema: text, chains: [chain], handlers, project: { batchSize }, limits: { cachedRows } });
    }
    const rows = new Map<string, Thing>();
    const expected = calls.map((call) => naiveAnswer(rows, call));
    expect(expected.filter((answer) => answer?.length).length).toBeGreaterThan(50);
    expect(answers).toEqual(expected);
  });

  test("a batch's queries share one statement, which reads only their pages", async () => {
    const chain = new ScriptedChain();
    const handlers: Setup["handlers"] = {
      "Token.Fill": {
        handle: (_, { Thing }) =>
          operationsOn(Thing).bulkUpdate(Array.from({ length: 500 }, (_, n) => ({ id: n, tag: n % 50, n, kind: "A" }))),
      },
      "Token.Ask": { preload: true, handle: ({ tag }, { Thing }) => operationsOn(Thing).getOneByField("tag", tag) },
    };
    chain.mine([{ address: "token", event: "Fill" }]);
    await harness.sync({ schema: text, chains: [chain], handlers });
    const run = await harness.start({ schema: text, chains: [chain], handlers });
    const loadPages = jest.spyOn(run.store, "loadPages");
    chain.mine(Array.from({ length: 50 }, (_, tag) => ({ address: "token", event: "Ask", tag })));
    await run.synced();
    expect(loadPages).toHaveBeenCalledTimes(1);
    expect((await loadPages.mock.results[0]!.value).flat()).toHaveLength(50);
  });

  test("a wrong query names its mistake", async () => {
    const mistakes: [unknown, unknown, string][] = [
      [[["tag", "like", "x"]], {}, "takes the operators"],
      [[["tag", "in", "x"]], {}, 'an array after "in"'],
      [["tag", "=", "x"], {}, "each filter as [field, operator, value]"],
      [[["tog", "=", "x"]], {}, 'Thing has no field "tog"'],
      [[["n", "=", "x"]], {}, "Thing.n is compared with a whole number"],
      [[], { orderBy: "list" }, "Thing.list is a list or Json"],
      [[], { limit: -1 }, "as its limit"],
      [[], { order: "n" }, "takes the options"],
    ];
    const chain = new ScriptedChain();
    chain.mine([{ address: "token", event: "Ask" }]);
    let outcomes: unknown[] = [];
    const handle: Setup["handlers"][string]["handle"] = async (_, { Thing }) => {
      const asked = mistakes.map(async ([filters, options]) => operationsOn(Thing).getByFields(filters, options));
      outcomes = await Promise.all(asked.map((answer) => answer.catch((error: Error) => error.message)));
    };
    await harness.sync({ schema: text, chains: [chain], handlers: { "Token.Ask": { handle } } });
    expect(outcomes).toEqual(mistakes.map(([, , message]) => expect.stringContaining(message)));
  });
});
