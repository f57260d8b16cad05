// What happens on the demo's chains, and what the demo shows of it.

export const contractName = "Greeter";

const GREETINGS = ["gm", "Hello, world", "Bonjour", "¡Hola!", "Olá", "Jambo", "Namaste"];
let sent = 0;

/** Runs on each chain before the indexer starts. */
export async function makeHistory(chain) {
  for (let block = 0; block < 25; block++) await makeNews(chain);
}

/** Runs on each chain once a second while the demo stays open. */
export async function makeNews(chain) {
  sent++;
  await chain.write("setGreeting", [GREETINGS[sent % GREETINGS.length]], chain.accounts[sent % 3]);
}

export const query = "{ User(order_by: { id: asc }) { chainId address latestGreeting numberOfGreetings } }";
