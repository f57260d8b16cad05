import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { typeCheck } from "./type-check.fixture.js";

afterAll(removeFolders);

const TYPES = `import { BigDecimal, createEffect, type EffectCaller, S } from "envio";
const pair = S.schema({ kind: "pair", tokens: [S.address, S.address], fee: S.nullable(S.bigDecimal) });
const value: S.Output<typeof pair> = { kind: "pair", tokens: ["0x1", "0x2"], fee: null };
const read = createEffect(
  { name: "read", input: { id: S.bigint, at: S.optional(S.number) }, output: S.union([pair, { kind: "none" }]), rateLimit: false },
  async ({ input }) => (input.id > 0n ? value : { kind: "none" }),
);
const now = createEffect({ name: "now", input: undefined, output: S.number, rateLimit: false }, async () => 1);
export async function use(effect: EffectCaller): Promise<BigDecimal | null> {
  const found = await effect(read, { id: BigInt(await effect(now, undefined)) });
  await effect(read, { id: 1 });
  createEffect({ name: "bad", input: S.string, output: S.number, rateLimit: false }, async ({ input }) => input);
  return found.kind === "pair" ? found.fee : null;
}
const head = createEffect({ name: "head", input: S.evmChainId, output: S.number, rateLimit: false }, async ({ input }) => input satisfies 1);
export const heads = (effect: EffectCaller) => [effect(head, 1), effect(head, 2)];
const options = { name: "stated", input: S.unknown, output: S.unknown, rateLimit: false } as const;
const stated = createEffect<unknown, unknown, string, number | null, number>(options, async ({ input }) => input.length);
export const length = (effect: EffectCaller): Promise<number | null> => effect(stated, "a");
export const wrongInput = (effect: EffectCaller) => effect(stated, true);
createEffect<unknown, unknown, string, number | null, number>(options, async () => null);
createEffect<unknown, unknown, string, number, string>(options, async () => "a");`;

test("the example in docs/effects.md compiles, and schemas type both ends of a call", async () => {
  const page = readFileSync(join(repositoryRoot, "docs/effects.md"), "utf8");
  const examples = [...page.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], i) => [`src/example-${i}.ts`, code]);
  expect(examples).not.toHaveLength(0);
  const folder = tempFolder({
    "config.yaml": `name: docs
chains:
  - id: 1
    start_block: 0
    contracts: [{ name: Factory, events: [{ event: "Created(address token)" }] }]`,
    "schema.graphql": "type Token { id: ID! symbol: String }",
    "src/types.ts": TYPES,
    ...Object.fromEntries(examples),
  });
  expect(await runEnvio(folder, ["codegen"])).toMatchObject({ code: 0 });
  expect(
    typeCheck(folder, {
      types: ["node"],
      typeRoots: [join(repositoryRoot, "node_modules/@types")],
      skipLibCheck: true,
    }),
  ).toEqual([
    { at: "src/types.ts:11", message: expect.stringContaining("'number' is not assignable to type 'bigint'") },
    { at: "src/types.ts:12", message: expect.stringContaining("'string' is not assignable to type 'number'") },
    { at: "src/types.ts:16", message: expect.stringContaining("'2' is not assignable to parameter of type '1'") },
    {
      at: "src/types.ts:20",
      message: expect.stringContaining("'boolean' is not assignable to parameter of type 'string'"),
    },
    { at: "src/types.ts:21", message: expect.stringContaining("'null' is not assignable to type 'number'") },
    { at: "src/types.ts:22", message: expect.stringContaining("'string' does not satisfy the constraint 'number'") },
  ]);
});
