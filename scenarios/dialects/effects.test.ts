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
}`;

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
  ]);
});
