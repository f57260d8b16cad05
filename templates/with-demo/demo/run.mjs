// `npm run demo`: indexes local chains and shows the rows. In a terminal it then stays open for queries.
import { setTimeout as sleep } from "node:timers/promises";
import { startChains } from "./local-chains.mjs";
import { createIndexer } from "./local-indexer.mjs";
import * as story from "./story.mjs";

const { makeHistory, makeNews, query } = story;
const staysOpen = process.stdout.isTTY && !process.env.CI;

// The chains and the indexer end when this process exits, which a signal alone would skip.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());

try {
  console.log("Making some history on local chains. Nothing here uses the network.\n");
  const chains = await startChains(story.contractName);
  for (const chain of chains) await makeHistory(chain);

  const variables = await story.startServices?.();
  const indexer = await createIndexer(chains, Number(process.env.HASURA_EXTERNAL_PORT || 8080), variables);
  await indexer.start();
  const data = await indexer.query(query);
  // The progress display owns the terminal for as long as that indexer runs.
  await indexer.stop();
  if (staysOpen) await indexer.start({ quiet: true });

  console.log(`\n${query}`);
  for (const rows of Object.values(data)) console.table(rows);
  console.log(`\nGraphQL  ${indexer.origin}/v1/graphql\nConsole  ${indexer.origin}/console\n`);
  if (!staysOpen) {
    console.log("The demo has ended. In a terminal it stays open at these addresses.");
    process.exit();
  }

  console.log("A new block arrives each second. Press Ctrl+C to stop.");
  for (;;) {
    await sleep(1000);
    for (const chain of chains) await makeNews(chain);
  }
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exit(1);
}
