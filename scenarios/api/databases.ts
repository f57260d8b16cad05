import { removeFolders } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { type Market, openMarket } from "./market.js";

/** Runs a suite on a market in PostgreSQL, in a time zone that is not UTC. */
export function describeOnPostgres(name: string, body: (market: () => Market) => void) {
  describeWithPostgres(`${name} on PostgreSQL`, () => {
    let postgres: TestPostgres;
    let market: Market;
    beforeAll(async () => {
      postgres = await startPostgres();
      const { env, rows } = await postgres.createDatabase();
      await rows(`alter database ${env.ENVIO_PG_DATABASE} set timezone = 'Asia/Tokyo'`);
      market = await openMarket(env);
    });
    afterAll(async () => {
      await market?.close();
      await postgres.stop();
      removeFolders();
    });
    body(() => market);
  });
}

export function describeOnEmbedded(name: string, body: (market: () => Market) => void) {
  describe(`${name} on the embedded database`, () => {
    let market: Market;
    beforeAll(async () => void (market = await openMarket()));
    afterAll(async () => {
      await market?.close();
      removeFolders();
    });
    body(() => market);
  });
}
