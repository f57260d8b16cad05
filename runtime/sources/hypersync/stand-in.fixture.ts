import type { FakeBlock, Json } from "../evm/fake-node.fixture.js";
import type { HttpReply, HttpRequest } from "../rpc/transport.js";

export const API_TOKEN = "0a1b2c3d-secret-token";

/** The columns in HyperSync's documentation, and `authorization_list`. */
const COLUMNS: Record<string, string> = {
  block: `number hash parent_hash sha3_uncles logs_bloom transactions_root state_root receipts_root miner extra_data size
    gas_limit gas_used timestamp nonce difficulty total_difficulty uncles mix_hash base_fee_per_gas blob_gas_used
    excess_blob_gas parent_beacon_block_root withdrawals_root withdrawals l1_block_number send_count send_root`,
  transaction: `block_hash block_number hash transaction_index from to gas gas_price gas_used cumulative_gas_used
    effective_gas_price max_priority_fee_per_gas max_fee_per_gas input value nonce v r s y_parity chain_id
    contract_address status logs_bloom root access_list max_fee_per_blob_gas blob_versioned_hashes type l1_fee
    l1_gas_price l1_gas_used l1_fee_scalar gas_used_for_l1 authorization_list`,
  log: `log_index transaction_index transaction_hash block_hash block_number address data topic0 topic1 topic2 topic3
    removed`,
};
const NUMBERS = ["number", "block_number", "transaction_index", "log_index", "status", "type", "l1_block_number"];
const GUARDED_BLOCKS = 200;

/** HyperSync's JSON API as its documentation describes it, over blocks in a node's form. */
export class HyperSyncStandIn {
  readonly queries: Json[] = [];
  chainId = 1;
  /** Stands for the server's time limit. */
  blocksPerAnswer = Infinity;
  /** May take over a request. */
  onRequest: (request: HttpRequest) => HttpReply | "hang" | "drop" | undefined = () => undefined;

  constructor(public blocks: () => readonly FakeBlock[]) {}

  serve = (request: HttpRequest) => this.onRequest(request) ?? this.answer(request);

  answer({ url, headers, body }: Pick<HttpRequest, "url" | "headers" | "body">): HttpReply {
    const reply = (json: Json, status = 200) => ({ status, body: JSON.stringify(json), rateLimitReset: "42" });
    const { pathname } = new URL(url);
    if (pathname === "/height") return reply({ height: this.blocks().length - 1 });
    if (pathname === "/chain_id") return reply({ chain_id: this.chainId });
    if (pathname !== "/query") return reply({ error: "not found" }, 404);
    if (headers.authorization !== `Bearer ${API_TOKEN}`) return reply({ error: `bad ${headers.authorization}` }, 401);
    const query = JSON.parse(body);
    this.queries.push(query);
    for (const [table, columns] of Object.entries<string[]>(query.field_selection)) {
      const unknown = columns.find((column) => !COLUMNS[table]!.split(/\s+/).includes(column));
      if (unknown) return reply({ error: `unknown field ${unknown}` }, 400);
    }
    return reply(this.#run(query));
  }

  #run({ from_block: from, to_block: to = Infinity, field_selection: fields, ...query }: Json): Json {
    const all = this.blocks();
    const scanned: FakeBlock[] = [];
    const data = [];
    let logCount = 0;
    for (const block of all.slice(from, Math.min(to, from + this.blocksPerAnswer))) {
      if (logCount >= (query.max_num_logs ?? Infinity)) break;
      scanned.push(block);
      const logs = block.logs.filter((log) => query.logs?.some((selection: Json) => matches(selection, log)));
      if (logs.length === 0 && !query.include_all_blocks) continue;
      logCount += logs.length;
      const transactions = block.transactions
        .map((transaction, i) => ({ ...transaction, ...block.receipts[i] }))
        .filter(({ hash }) => logs.some((log) => log.transactionHash === hash));
      const withTopics = logs.map((log) => ({ ...log, ...Object.fromEntries(log.topics.map(topicEntry)) }));
      data.push({
        blocks: rows([block.header], fields.block),
        transactions: rows(transactions, fields.transaction),
        logs: rows(withTopics, fields.log),
      });
    }
    const guarded = scanned.filter(({ header }) => Number(header.number) >= all.length - GUARDED_BLOCKS);
    const [first, last] = [guarded[0]?.header, guarded.at(-1)?.header];
    const guard = first && {
      block_number: Number(last.number),
      timestamp: Number(last.timestamp),
      hash: last.hash,
      first_block_number: Number(first.number),
      first_parent_hash: first.parentHash,
    };
    return { data, archive_height: all.length - 1, next_block: from + scanned.length, rollback_guard: guard ?? null };
  }
}

const topicEntry = (topic: string, i: number) => [`topic${i}`, topic];

function matches({ address = [], topics = [] }: Json, log: Json): boolean {
  const allows = (list: string[], value: string) => list.length === 0 || list.includes(value);
  return allows(address, log.address) && topics.every((list: string[], i: number) => allows(list, log.topics[i]));
}

function rows(objects: Json[], columns: string[] = []): Json[] | undefined {
  if (objects.length === 0 || columns.length === 0) return undefined;
  const cell = (object: Json, column: string) => {
    const value = Object.entries(object).find(([key]) => key.toLowerCase() === column.replaceAll("_", ""))?.[1];
    return [column, value != null && NUMBERS.includes(column) ? Number(value) : (value ?? null)];
  };
  return objects.map((object) => Object.fromEntries(columns.map((column) => cell(object, column))));
}
