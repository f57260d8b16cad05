import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";

// The shape of Envio's v2 IPFS guide: a plain handler that fetches each minted token's metadata through a helper
// module, from gateways that `.env` names.

const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;
contract Collection {
  event Transfer(address indexed from, address indexed to, uint256 indexed tokenId);
  mapping(uint256 => address) public ownerOf;
  function give(address to, uint256 tokenId) external {
    emit Transfer(ownerOf[tokenId], to, tokenId);
    ownerOf[tokenId] = to;
  }
}`;

const HANDLERS = `import { Collection, Nft } from "generated";
import { readMetadata } from "./utils/gateways";

Collection.Transfer.handler(async ({ event, context }) => {
  const { from, to: owner, tokenId } = event.params;
  const id = tokenId.toString();
  if (BigInt(from) === 0n) {
    const { image, attributes } = await readMetadata(id, context);
    const minted: Nft = { id, owner, image, attributes: JSON.stringify(attributes) };
    context.Nft.set(minted);
    return;
  }
  const nft = await context.Nft.get(id);
  if (!nft) throw new Error("Token " + id + " was never minted.");
  context.Nft.set({ ...nft, owner });
});`;

const GATEWAYS = `import { handlerContext } from "generated";
import { Metadata } from "./types";

const gateways = [process.env.PAID_GATEWAY || "", process.env.FREE_GATEWAY || ""];

export async function readMetadata(id: string, context: handlerContext): Promise<Metadata> {
  for (const gateway of gateways) {
    const response = await fetch(gateway + "/" + id);
    if (response.ok) {
      const metadata = (await response.json()) as Metadata;
      context.log.info(metadata);
      return metadata;
    }
    context.log.warn("A gateway lacks token " + id);
  }
  context.log.error("No gateway has token " + id);
  return { image: "unknown", attributes: [] };
}`;

const metadataOf = (id: string) => ({ image: `ipfs://pictures/${id}`, attributes: [{ trait: "Fur", value: id }] });

const requests: string[] = [];
const gateway = createServer(({ url = "" }, response) => {
  requests.push(url);
  if (["/paid/1", "/free/2"].includes(url)) response.end(JSON.stringify(metadataOf(url.slice(-1))));
  else response.writeHead(504).end();
});

let anvil: Anvil;

beforeAll(async () => {
  anvil = await startAnvil(1);
  await once(gateway.listen(0, "127.0.0.1"), "listening");
});

afterAll(async () => {
  await stopAllEnvio();
  await anvil.stop();
  gateway.close();
  removeFolders();
});

test("owners follow transfers, and each token's metadata is fetched once, from the first gateway that has it", async () => {
  const collection = await anvil.deploy(compile(SOURCE).Collection);
  const [, alice, bob] = anvil.accounts;
  for (const id of [1, 2, 3]) await collection.write("give", [alice, id]);
  const { blockNumber: endBlock } = await collection.write("give", [bob, 2]);
  await collection.write("give", [bob, 4]);

  const base = `http://127.0.0.1:${(gateway.address() as AddressInfo).port}`;
  const folder = tempFolder({
    "package.json": JSON.stringify({
      dependencies: { envio: "2.1.2" },
      optionalDependencies: { generated: "./generated" },
    }),
    "config.yaml": `name: collection-indexer
networks:
  - id: 1
    start_block: 0
    end_block: ${endBlock} # enough for development
    contracts:
      - name: Collection
        address:
          - ${collection.address}
        handler: src/EventHandlers.ts
        events:
          - event: Transfer(address indexed from, address indexed to, uint256 indexed tokenId)
`,
    "schema.graphql": "type Nft {\n  id: ID!\n  owner: String!\n  image: String!\n  attributes: String!\n}",
    ".env": `PAID_GATEWAY=${base}/paid\nFREE_GATEWAY=${base}/free\n`,
    "src/EventHandlers.ts": HANDLERS,
    "src/utils/gateways.ts": GATEWAYS,
    "src/utils/types.ts": "export type Metadata = { image: string; attributes: unknown[] };",
  });
  const envio = startEnvio(folder, ["start"], { ENVIO_RPC_URL_1: anvil.url });
  await envio.apiUrl();

  const stored = (id: string) => ({ id, ...metadataOf(id), attributes: JSON.stringify(metadataOf(id).attributes) });
  await eventually(async () =>
    expect((await envio.query("{ Nft(order_by: { id: asc }) { id owner image attributes } }")).Nft).toEqual([
      { ...stored("1"), owner: alice },
      { ...stored("2"), owner: bob },
      { id: "3", owner: alice, image: "unknown", attributes: "[]" },
    ]),
  );
  const { output } = await envio.stop();
  expect(requests).toEqual(["/paid/1", "/paid/2", "/free/2", "/paid/3", "/free/3"]);
  expect(output).toContain("image: 'ipfs://pictures/1'");
  expect(output).toContain("No gateway has token 3");
});
