const { once } = require("node:events");
const { createServer } = require("node:http");
const { text } = require("node:stream/consumers");
const { createHorizon } = require("./stand-in-horizon.cjs");
const { createRpc } = require("./stand-in-rpc.cjs");

async function listen(service) {
  const server = createServer(async (request, response) => {
    const received = await text(request).catch(() => undefined);
    if (received === undefined) return;
    const { status, headers, body } = service.serve(new URL(request.url, `http://${request.headers.host}`), received);
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  service.url = `http://127.0.0.1:${server.address().port}`;
  return server;
}

/** Serves a chain's ledgers on loopback, as RPC and as Horizon. */
async function startStandIns(chain) {
  const [rpc, horizon] = [createRpc(chain), createHorizon(chain)];
  const servers = await Promise.all([rpc, horizon].map(listen));
  function stop() {
    for (const server of servers) server.close().closeAllConnections();
  }
  return { rpc, horizon, stop };
}

module.exports = { startStandIns };
