// One of the two servers that api.ts compares. Its parent sends the set-up, and then asks for the CPU time.
const { once } = require("node:events");
const { createServer } = require("node:http");
const { startApi } = require("../../dist/runtime/api/start-api.js");
const { silentLogger } = require("../../dist/runtime/model/logger.js");
const { connectDatabase } = require("../../dist/runtime/store/open-database.js");

async function startSluice(database, { deployment }) {
  const env = { HASURA_EXTERNAL_PORT: "0" };
  const { url } = await startApi({ env, database, logger: silentLogger, projectName: "bench", deployment });
  return new URL(url).origin;
}

/** It takes the key from the body and sends a statement that is ready made: no GraphQL, no roles, no limits. */
async function startBare({ readPool }, { sql, marker }) {
  const server = createServer((request, response) => {
    let body = "";
    request.on("data", (chunk) => (body += chunk));
    request.on("end", async () => {
      const values = sql.values.map((value) => (value === marker ? JSON.parse(body).variables.key : value));
      const { rows } = await readPool.query({ text: sql.text, values, rowMode: "array" });
      response.setHeader("content-type", "application/json");
      response.end(`{"data":${rows[0][0]}}`);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

process.on("disconnect", () => process.exit());
process.on("message", async (message) => {
  const { user, system } = process.cpuUsage();
  if (message === "cpu") process.send(user + system);
  else process.send(await (message.sql ? startBare : startSluice)(connectDatabase(message.connection), message));
});
