import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startChains } from "../demo/local-chains.mjs";
import { createIndexer } from "../demo/local-indexer.mjs";

const chains = await startChains("Greeter");
const [first, second] = chains;
const [alice, bob] = first.accounts;

await first.write("setGreeting", ["gm"], alice);
await first.write("setGreeting", ["¡Hola!"], alice);
await first.write("clearGreeting", [], bob);
await second.write("setGreeting", ["Bonjour"], alice);
await second.write("clearGreeting", [], alice);

const indexer = await createIndexer(chains);
after(() => Promise.all([indexer, ...chains].map((part) => part.stop())));
await indexer.start({ quiet: true });

async function user(chain, address) {
  const fields = "latestGreeting numberOfGreetings greetings(order_by: { id: asc }) { text }";
  const { User_by_pk } = await indexer.query(`{ User_by_pk(id: "${chain.id}-${address}") { ${fields} } }`);
  return User_by_pk;
}

test("a user's greetings add up on each chain", async () => {
  assert.deepEqual(await user(first, alice), {
    latestGreeting: "¡Hola!",
    numberOfGreetings: 2,
    greetings: [{ text: "gm" }, { text: "¡Hola!" }],
  });
});

test("clearing a greeting keeps the history", async () => {
  assert.deepEqual(await user(second, alice), {
    latestGreeting: null,
    numberOfGreetings: 1,
    greetings: [{ text: "Bonjour" }],
  });
});

test("clearing before any greeting makes no user", async () => {
  assert.equal(await user(first, bob), null);
});
