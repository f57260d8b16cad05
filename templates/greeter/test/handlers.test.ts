import { deepEqual, equal } from "node:assert/strict";
import { test } from "node:test";
import { TestHelpers } from "generated";

const { MockDb, Greeter, Addresses } = TestHelpers;
const user = Addresses.defaultAddress;

// A mock database never changes, so all tests can start from this one.
const empty = MockDb.createMockDb();

test("a user has a count of greetings, and the latest one", async () => {
  const db = await empty.processEvents([
    Greeter.NewGreeting.createMockEvent({ user, greeting: "gm", mockEventData: { chainId: 137, logIndex: 0 } }),
    Greeter.NewGreeting.createMockEvent({ user, greeting: "gn", mockEventData: { chainId: 137, logIndex: 1 } }),
  ]);

  deepEqual(db.entities.User.getAll(), [
    { id: `137-${user}`, chainId: 137, address: user, latestGreeting: "gn", numberOfGreetings: 2 },
  ]);
  equal(db.entities.Greeting.getAll().length, 2);
});

test("clearing a greeting leaves the other chain alone", async () => {
  const db = await empty.processEvents([
    Greeter.NewGreeting.createMockEvent({ user, greeting: "gm", mockEventData: { chainId: 137 } }),
    Greeter.NewGreeting.createMockEvent({ user, greeting: "gn", mockEventData: { chainId: 59144 } }),
    Greeter.ClearGreeting.createMockEvent({ user, mockEventData: { chainId: 137 } }),
  ]);

  equal(db.entities.User.get(`137-${user}`)?.latestGreeting, undefined);
  equal(db.entities.User.get(`59144-${user}`)?.latestGreeting, "gn");
});

test("clearing creates no user", async () => {
  const db = await empty.processEvents([Greeter.ClearGreeting.createMockEvent({ user })]);

  deepEqual(db.entities.User.getAll(), []);
});
