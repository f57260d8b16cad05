import { deepEqual } from "node:assert/strict";
import { test } from "node:test";
import { TestHelpers } from "generated";

const { MockDb, MyContract, Addresses } = TestHelpers;
const [alice, bob] = Addresses.mockAddresses;

test("each change in a block gets a row of its own", async () => {
  const db = await MockDb.createMockDb().processEvents([
    MyContract.ValueChanged.createMockEvent({ author: alice, value: 1n, mockEventData: { logIndex: 0 } }),
    MyContract.ValueChanged.createMockEvent({ author: bob, value: 2n, mockEventData: { logIndex: 1 } }),
  ]);

  const changes = db.entities.Change.getAll().map(({ author, value }) => ({ author, value }));
  deepEqual(changes, [
    { author: alice, value: 1n },
    { author: bob, value: 2n },
  ]);
});
