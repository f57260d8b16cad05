import { deepEqual, equal } from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, before, test } from "node:test";
import { TestHelpers } from "generated";

const { MockDb, Collection, Addresses } = TestHelpers;
const [alice, bob] = Addresses.mockAddresses;
const nobody = "0x0000000000000000000000000000000000000000";

const attributes = [{ trait_type: "Fur", value: "Gold" }];

// Stands in for an IPFS gateway. It has token 1 alone.
const gateway = createServer((request, response) => {
  if (request.url?.endsWith("/1")) response.end(JSON.stringify({ image: "ipfs://pictures/1", attributes }));
  else response.writeHead(404).end();
});

before(async () => {
  await once(gateway.listen(0, "127.0.0.1"), "listening");
  const address = gateway.address();
  process.env.ENVIO_IPFS_GATEWAYS = `http://127.0.0.1:${typeof address === "object" && address?.port}`;
});
after(() => gateway.close());

const empty = MockDb.createMockDb();

test("a minted token gets its image and attributes", async () => {
  const db = await empty.processEvents([Collection.Transfer.createMockEvent({ from: nobody, to: alice, tokenId: 1n })]);

  deepEqual(db.entities.Nft.getAll(), [
    { id: "1", owner: alice, image: "ipfs://pictures/1", attributes, problem: undefined },
  ]);
});

test("a transfer changes the owner and keeps the metadata", async () => {
  const db = await empty.processEvents([
    Collection.Transfer.createMockEvent({ from: nobody, to: alice, tokenId: 1n, mockEventData: { logIndex: 0 } }),
    Collection.Transfer.createMockEvent({ from: alice, to: bob, tokenId: 1n, mockEventData: { logIndex: 1 } }),
  ]);

  equal(db.entities.Nft.get("1")?.owner, bob);
  equal(db.entities.Nft.get("1")?.image, "ipfs://pictures/1");
});

test("a token with no metadata still has its owner, and says why", async () => {
  const db = await empty.processEvents([Collection.Transfer.createMockEvent({ from: nobody, to: alice, tokenId: 2n })]);

  equal(db.entities.Nft.get("2")?.owner, alice);
  equal(db.entities.Nft.get("2")?.problem, "not-found");
});
