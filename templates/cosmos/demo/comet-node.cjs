// A stand-in for a CometBFT node's JSON-RPC, with a node's default limits and its errors. It runs no chain.
const { once } = require("node:events");
const { createServer } = require("node:http");
const { json } = require("node:stream/consumers");

const MAX_BATCH = 10;
const MAX_HEADERS = 20;

const failure = (id, code, message, data) => ({ jsonrpc: "2.0", id, error: { code, message, data } });

/**
 * Serves `chain.blocks`, a list of `{ block, results }` at consecutive heights that may grow. Each is the result of the
 * method of that name. `chain.query(path, bytes, height)` answers `abci_query`.
 *
 * What it returns can be changed at any time. Blocks below `lowestBlock` and state below `lowestState` are pruned, and
 * those above `highestBlock` are yet to come. `intercept(calls)` may give `{ status, headers, body }` to send instead,
 * and `alter(call, answer)` changes one call's answer.
 */
async function startNode(chain) {
  const heightOf = ({ block }) => Number(block.block.header.height);
  const at = (height) => chain.blocks[height - heightOf(chain.blocks[0])];
  const lowest = () => Math.max(node.lowestBlock, heightOf(chain.blocks[0]));
  const highest = () => Math.min(node.highestBlock, heightOf(chain.blocks.at(-1)));

  function stored({ height = highest() }) {
    if (Number(height) <= 0) throw new Error(`height must be greater than 0, but got ${height}`);
    if (Number(height) > highest()) {
      throw new Error(`height ${height} must be less than or equal to the current blockchain height ${highest()}`);
    }
    if (Number(height) < lowest()) throw new Error(`height ${height} is not available, lowest height is ${lowest()}`);
    return at(Number(height));
  }

  const methods = {
    status() {
      const { block_id, block } = at(highest()).block;
      return {
        node_info: { network: block.header.chain_id, version: chain.version, moniker: "stand-in" },
        sync_info: {
          latest_block_hash: block_id.hash,
          latest_block_height: block.header.height,
          latest_block_time: block.header.time,
          earliest_block_height: `${lowest()}`,
          catching_up: false,
        },
      };
    },
    block: (params) => stored(params).block,
    block_results: (params) => stored(params).results,
    blockchain({ minHeight = 0, maxHeight = 0 }) {
      const last = Math.min(highest(), Number(maxHeight) || Infinity);
      const first = Math.max(lowest(), Number(minHeight), last - MAX_HEADERS + 1);
      if (first > last) throw new Error(`min height ${first} can't be greater than max height ${last}`);
      const metas = Array.from({ length: last - first + 1 }, (_, i) => {
        const { block_id, block } = at(last - i).block;
        const txs = block.data.txs ?? [];
        return { block_id, block_size: `${600 + txs.join("").length}`, header: block.header, num_txs: `${txs.length}` };
      });
      return { last_height: `${highest()}`, block_metas: metas };
    },
    abci_query({ path, data = "", height: written = 0 }) {
      const height = Number(written) || highest();
      const refuse = (code, log) => ({ code, codespace: "sdk", log });
      const pruned = `failed to load state at height ${height}; version does not exist (latest height: ${highest()})`;
      const answer =
        height > highest()
          ? refuse(26, "cannot query with height in the future; please provide a valid height: invalid height")
          : height < Math.max(node.lowestState, lowest())
            ? refuse(18, `${pruned}: invalid request`)
            : (chain.query?.(path, Buffer.from(data, "hex"), height) ??
              refuse(6, "unknown query path: unknown request"));
      const value = answer.value?.length ? Buffer.from(answer.value).toString("base64") : null;
      return { response: { code: 0, log: "", codespace: "", ...answer, value, height: `${height}` } };
    },
  };

  function answer({ id, method, params }) {
    if (!Object.hasOwn(methods, method)) return failure(id, -32601, "Method not found");
    try {
      return { jsonrpc: "2.0", id, result: methods[method](params ?? {}) };
    } catch (error) {
      return failure(id, -32603, "Internal error", error.message);
    }
  }

  async function reply(request) {
    const asked = await json(request);
    const calls = [asked].flat();
    const instead = await node.intercept?.(calls);
    if (instead) return instead;
    if (calls.length > MAX_BATCH) {
      const cause = `batch request exceeds maximum (${MAX_BATCH}) allowed number of requests`;
      return { status: 400, body: failure(null, -32600, "Invalid Request", cause) };
    }
    const answers = calls.map((call) => node.alter?.(call, answer(call)) ?? answer(call));
    return { status: 200, body: answers.length === 1 ? answers[0] : answers };
  }

  const server = createServer(async (request, response) => {
    const unreadable = (error) => ({ status: 500, body: failure(null, -32700, "Parse error", error.message) });
    const { status, headers, body } = await reply(request).catch(unreadable);
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const node = {
    url: `http://127.0.0.1:${server.address().port}`,
    lowestBlock: 0,
    lowestState: 0,
    highestBlock: Infinity,
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
  return node;
}

module.exports = { startNode };
