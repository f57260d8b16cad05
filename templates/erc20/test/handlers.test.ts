import { deepEqual, equal } from "node:assert/strict";
import { test } from "node:test";
import { TestHelpers } from "generated";

const { MockDb, ERC20, Addresses } = TestHelpers;
const [alice, bob] = Addresses.mockAddresses;
const nobody = "0x0000000000000000000000000000000000000000";

// A mock database never changes, so all tests can start from this one.
const funded = MockDb.createMockDb().entities.Account.set({ id: alice, balance: 100n });

test("a transfer moves its value", async () => {
  const db = await funded.processEvents([ERC20.Transfer.createMockEvent({ from: alice, to: bob, value: 30n })]);

  deepEqual(db.entities.Account.getAll(), [
    { id: alice, balance: 70n },
    { id: bob, balance: 30n },
  ]);
});

test("a transfer to oneself changes no balance", async () => {
  const db = await funded.processEvents([ERC20.Transfer.createMockEvent({ from: alice, to: alice, value: 30n })]);

  equal(db.entities.Account.get(alice)?.balance, 100n);
});

test("mints and burns give the zero address no account", async () => {
  const db = await funded.processEvents([
    ERC20.Transfer.createMockEvent({ from: nobody, to: alice, value: 5n, mockEventData: { logIndex: 0 } }),
    ERC20.Transfer.createMockEvent({ from: alice, to: nobody, value: 20n, mockEventData: { logIndex: 1 } }),
  ]);

  deepEqual(db.entities.Account.getAll(), [{ id: alice, balance: 85n }]);
  equal(db.entities.Transfer.getAll().length, 2);
});

test("an approval leaves its owner's balance alone", async () => {
  const db = await funded.processEvents([ERC20.Approval.createMockEvent({ owner: alice, spender: bob, value: 7n })]);

  equal(db.entities.Account.get(alice)?.balance, 100n);
  equal(db.entities.Approval.get(`${alice}-${bob}`)?.value, 7n);
});
