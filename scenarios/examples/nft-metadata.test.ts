import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { writeNewFiles } from "../../cli/init/new-files.js";
import { projectFiles } from "../../cli/init/project-files.js";
import { linkDependencies } from "../demo/link-dependencies.js";
import { shell } from "../install/shell.js";
import { startAnvil } from "../support/anvil.js";
import { runEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder, writeFiles } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { compile } from "../support/solc.js";

let folder: string;
const read = (path: string) => readFileSync(join(folder, path), "utf8");

beforeAll(() => {
  folder = tempFolder();
  const choices = { folder, name: "apes", template: "nft-metadata", language: "typescript" } as const;
  writeNewFiles(folder, projectFiles(choices, `file:${repositoryRoot}`));
  linkDependencies(folder);
});

afterAll(async () => {
  await stopAllEnvio();
  removeFolders();
});

const OWN_SCHEMA = `import { deepEqual } from "node:assert/strict";
import { test } from "node:test";
import { createMetadataEffect, type EffectCaller, S } from "envio";
import { Collection, TestHelpers } from "generated";

const card = createMetadataEffect({ name: "card", schema: { id: S.string, supply: S.optional(S.bigint) } });
async function supplyOf(effect: EffectCaller, uri: string): Promise<bigint | string | undefined> {
  const result = await effect(card, { uri, tokenId: 255n });
  // @ts-expect-error The schema has no such field.
  result.data?.image;
  return result.ok ? result.data.supply ?? result.data.id : result.message;
}

test("a schema of one's own types and checks the document", async () => {
  let results: unknown;
  Collection.Ping.handler(async ({ context }) => {
    const uris = ['{"id":"","supply":"5"}', '{"id":"{id}","supply":null}', '{"id":1}'];
    results = await Promise.all(uris.map((json) => supplyOf(context.effect, "data:," + json)));
  });
  await TestHelpers.MockDb.createMockDb().processEvents([TestHelpers.Collection.Ping.createMockEvent({})]);
  deepEqual(results, [5n, "ff".padStart(64, "0"), "The document does not fit the schema. At id: Expected a string, not 1."]);
});`;

test("the template's npm test passes, with the docs' examples and a schema of one's own beside it", async () => {
  const page = readFileSync(join(repositoryRoot, "docs/metadata.md"), "utf8");
  const examples = [...page.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], i) => [`src/example-${i}.ts`, code]);
  expect(examples).not.toHaveLength(0);
  const config = `${read("config.yaml")}          - event: Ping()\n`;
  writeFiles(folder, { "config.yaml": config, "test/own.test.ts": OWN_SCHEMA, ...Object.fromEntries(examples) });
  expect(await shell(folder, "npm test")).toContain("pass 4\n");
  expect(existsSync(join(folder, ".envio/metadata"))).toBe(false);
});

test("the template's demo shows metadata from its own gateway", async () => {
  const output = await shell(folder, "node demo/run.mjs", { HASURA_EXTERNAL_PORT: "0" });
  expect(output).toMatch(/'1' .* 'ipfs:\/\/pictures\/1.png' .* 'Cream' .* null/);
  expect(output).toMatch(/'3' .* null .* null .* 'not-found'/);
  expect(existsSync(join(folder, ".envio/metadata"))).toBe(false);
});

describeWithPostgres("10,000 tokens behind a gateway that takes 100 ms and fails one request in ten", () => {
  const TOKENS = 10_000;
  const isLost = (id: number) => id % 1000 === 7;
  const tries = new Map<number, number>();
  const seen = { requests: 0, failures: 0, open: 0, mostOpen: 0 };
  const gateway = createServer(({ url = "" }, response) => {
    const id = Number(url.split("/").at(-1));
    tries.set(id, (tries.get(id) ?? 0) + 1);
    const fails =
      createHash("sha256")
        .update(`${id} ${tries.get(id)}`)
        .digest()
        .readUInt32BE() %
        10 ===
      0;
    seen.requests++;
    seen.failures += Number(fails);
    seen.mostOpen = Math.max(seen.mostOpen, ++seen.open);
    setTimeout(() => {
      seen.open--;
      if (fails && id % 2 === 0) response.destroy();
      else response.writeHead(fails ? 504 : isLost(id) ? 404 : 200).end(JSON.stringify({ image: `ipfs://${id}` }));
    }, 100);
  });
  const stops: (() => unknown)[] = [() => gateway.close()];
  afterAll(() => Promise.all(stops.map((stop) => stop())));

  test("load side by side, and indexing again makes no request", async () => {
    const [anvil, postgres] = await Promise.all([startAnvil(1), startPostgres()]);
    stops.push(anvil.stop, postgres.stop);
    await once(gateway.listen(0, "127.0.0.1"), "listening");
    const collection = await anvil.deploy(compile(read("demo/Collection.sol")).Collection!);
    for (let minted = 0; minted < TOKENS; minted += 1000) await collection.write("mint", [1000]);
    const config = read("config.yaml").replace(/"0x\w+"/, `"${collection.address}"`);
    writeFiles(folder, { "config.yaml": config.replace(/start_block: .*/, "start_block: 0\n    end_block: 11") });

    const database = await postgres.createDatabase();
    async function index() {
      const { code, output } = await runEnvio(folder, ["start", "--exit-at-end", "-r"], {
        ...database.env,
        ENVIO_HASURA: "false",
        ENVIO_RPC_URL_1: anvil.url,
        ENVIO_IPFS_GATEWAYS: `http://127.0.0.1:${(gateway.address() as AddressInfo).port}`,
        ENVIO_METADATA_CONCURRENCY: "400",
      });
      expect({ code, output }).toMatchObject({ code: 0 });
      const rows = await database.rows(`select coalesce(image, problem) as text from "Nft" order by id::int`);
      return rows.map(({ text }) => text);
    }

    const expected = Array.from({ length: TOKENS }, (_, id) => (isLost(id) ? "not-found" : `ipfs://${id}`));
    expect(await index()).toEqual(expected);
    expect(seen.failures).toBeGreaterThan(1000);
    expect(seen.requests).toBe(TOKENS + seen.failures);
    expect(seen.mostOpen).toBeGreaterThan(50);
    expect(seen.mostOpen).toBeLessThanOrEqual(400);

    seen.requests = 0;
    expect(await index()).toEqual(expected);
    expect(seen.requests).toBe(0);
  });
});
