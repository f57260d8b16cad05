// A stand-in for Stellar RPC, with the paging, limits and errors that its documentation describes.
const { xdr, StrKey } = require("@stellar/stellar-sdk");

const LAST_TRANSACTION = 2 ** 20 - 1;
const LAST_OPERATION = 2 ** 12 - 1;

const base64 = (bytes) => Buffer.from(bytes).toString("base64");
const word = (value) => Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);
const idOf = (ledger, transaction = 0, operation = 0) =>
  (BigInt(ledger) << 32n) + BigInt(transaction * 4096 + operation);
const partId = (id, part) => `${String(id).padStart(19, "0")}-${String(part).padStart(10, "0")}`;
const isSuccess = ({ result }) => result.readInt32BE(8) >= 0;
const entryOf = ({ hash, header }) => Buffer.concat([Buffer.from(hash, "hex"), header, word(0)]);

function remembered(make) {
  const made = new WeakMap();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key);
}

function refuse(code, message) {
  throw Object.assign(new Error(message), { code });
}

/** A `LedgerCloseMeta` of version 2. As on the network, its envelopes are not in the order of its results. */
const metadataOf = remembered((ledger) => {
  const { transactions } = ledger;
  const envelopes = transactions.toSorted((a, b) => a.hash.localeCompare(b.hash)).map(({ envelope }) => envelope);
  // One phase of one component, and one that runs in parallel, of one stage with one cluster.
  const [serial, parallel] = [envelopes.slice(0, envelopes.length >> 1), envelopes.slice(envelopes.length >> 1)];
  const set = [
    ...[word(1), ledger.header.subarray(4, 36), word(2)],
    ...[...[0, 1, 0, 0, serial.length].map(word), ...serial],
    ...[...[1, 0, 1, 1, parallel.length].map(word), ...parallel],
  ];
  const applied = transactions.flatMap((one) => [
    word(0),
    Buffer.from(one.hash, "hex"),
    one.result,
    word(0),
    one.meta,
    word(0),
  ]);
  const parts = [word(2), word(0), entryOf(ledger), ...set, word(transactions.length), ...applied, Buffer.alloc(20)];
  return base64(Buffer.concat(parts));
});

const eventsOf = remembered(({ sequence, closeTime, transactions }) => {
  const counts = new Map();
  const all = transactions.flatMap((transaction, place) => {
    const { v3, v4 } = xdr.TransactionMeta.schema.decode(transaction.meta);
    const operations = v4?.operations ?? [v3?.sorobanMeta ?? { events: [] }];
    const stages = [
      [0, 0],
      [place + 1, LAST_OPERATION],
      [LAST_TRANSACTION, 0],
    ];
    const placed = [
      ...operations.flatMap(({ events }, operation) => events.map((event) => [event, place + 1, operation])),
      ...(v4?.events ?? []).map(({ stage, event }) => [event, ...stages[stage]]),
    ];
    return placed.map(([{ contractId, body }, transactionIndex, operationIndex]) => {
      const id = idOf(sequence, transactionIndex, operationIndex);
      counts.set(id, (counts.get(id) ?? -1) + 1);
      return {
        ...{ type: "contract", ledger: sequence, ledgerClosedAt: new Date(closeTime * 1000).toISOString() },
        ...{ contractId: StrKey.encodeContract(contractId), id: partId(id, counts.get(id)) },
        ...{ operationIndex, transactionIndex, txHash: transaction.hash, inSuccessfulContractCall: true },
        topic: body.v0.topics.map((topic) => base64(xdr.ScVal.schema.encode(topic))),
        value: base64(xdr.ScVal.schema.encode(body.v0.data)),
      };
    });
  });
  return all.sort((a, b) => (a.id < b.id ? -1 : 1));
});

function matches({ contractIds = [], topics = [] }, event) {
  const fits = (pattern) => {
    const parts = pattern.filter((part) => part !== "**");
    const isLongEnough =
      parts.length < pattern.length ? event.topic.length >= parts.length : event.topic.length === parts.length;
    return isLongEnough && parts.every((part, i) => part === "*" || part === event.topic[i]);
  };
  return (
    (contractIds.length === 0 || contractIds.includes(event.contractId)) && (topics.length === 0 || topics.some(fits))
  );
}

/** Change its `limits` at any time, to make it lag, forget or give smaller pages. */
function createRpc({ passphrase, ledgers }) {
  const limits = {
    oldest: 0,
    latest: Infinity,
    hasDataLake: false,
    protocol: 23,
    ledgers: 200,
    events: 10_000,
    scan: 10_000,
  };
  const at = (sequence) => ledgers[sequence - ledgers[0].sequence];
  const oldest = () => Math.max(limits.oldest, ledgers[0].sequence);
  const latest = () => Math.min(limits.latest, ledgers.at(-1).sequence);
  const between = (from, to) =>
    ledgers.slice(from - ledgers[0].sequence, Math.min(to, latest()) + 1 - ledgers[0].sequence);
  const window = () => ({
    ...{ latestLedger: latest(), latestLedgerCloseTime: at(latest()).closeTime },
    ...{ oldestLedger: oldest(), oldestLedgerCloseTime: at(oldest()).closeTime },
  });

  function checkPage(start, from, limit, most) {
    if (limit > most) refuse(-32600, `limit must not exceed ${most}`);
    if (start >= from && start <= latest()) return;
    refuse(
      -32600,
      `start ledger (${start}) must be between the oldest ledger: ${from} and the latest ledger: ${latest()} for this rpc instance`,
    );
  }

  function checkFilters(filters) {
    if (filters.length > 5) refuse(-32602, "maximum 5 filters per request");
    for (const [i, { contractIds = [], topics = [] }] of filters.entries()) {
      const invalid = (cause) => refuse(-32602, `filter ${i + 1} invalid: ${cause}`);
      if (contractIds.length > 5) invalid("maximum 5 contract IDs per filter");
      if (topics.length > 5) invalid("maximum 5 topics per filter");
      if (topics.some((pattern) => pattern.length > 4)) invalid("topic cannot have more than 4 segments");
      if (limits.protocol < 23 && topics.flat().includes("**")) invalid("topic segment is not an ScVal");
    }
  }

  const describe = (ledger, place, transaction = ledger.transactions[place]) => ({
    ...{ status: isSuccess(transaction) ? "SUCCESS" : "FAILED", txHash: transaction.hash, applicationOrder: place + 1 },
    ...{ feeBump: transaction.envelope.readInt32BE(0) === 5, ledger: ledger.sequence, createdAt: ledger.closeTime },
    ...{ envelopeXdr: base64(transaction.envelope), resultXdr: base64(transaction.result) },
    resultMetaXdr: base64(transaction.meta),
  });

  const methods = {
    getNetwork: () => ({ passphrase, protocolVersion: limits.protocol }),
    getHealth: () => ({ status: "healthy", latestLedger: latest(), oldestLedger: oldest() }),
    getLatestLedger: () => ({ id: at(latest()).hash, sequence: latest(), protocolVersion: limits.protocol }),

    getLedgers({ startLedger, pagination: { cursor, limit = 5 } = {} }) {
      const start = cursor === undefined ? startLedger : Number(cursor) + 1;
      checkPage(start, limits.hasDataLake ? ledgers[0].sequence : oldest(), limit, limits.ledgers);
      const page = between(start, start + limit - 1).map((ledger) => ({
        ...{ hash: ledger.hash, sequence: ledger.sequence, ledgerCloseTime: String(ledger.closeTime) },
        ...{ headerXdr: base64(entryOf(ledger)), metadataXdr: metadataOf(ledger) },
      }));
      return { ledgers: page, ...window(), cursor: String(page.at(-1).sequence) };
    },

    getTransaction({ hash }) {
      for (const ledger of between(oldest(), Infinity)) {
        const place = ledger.transactions.findIndex((one) => one.hash === hash);
        if (place >= 0) return { ...window(), ...describe(ledger, place), createdAt: String(ledger.closeTime) };
      }
      return { status: "NOT_FOUND", txHash: hash, ...window() };
    },

    getTransactions({ startLedger, pagination: { cursor, limit = 10 } = {} }) {
      const after = cursor === undefined ? idOf(startLedger) : BigInt(cursor);
      checkPage(Number(after >> 32n), oldest(), limit, 200);
      const page = [];
      for (const ledger of between(Number(after >> 32n), Infinity)) {
        if (page.length === limit) break;
        for (let place = 0; place < ledger.transactions.length && page.length < limit; place++) {
          if (idOf(ledger.sequence, place + 1) > after) page.push(describe(ledger, place));
        }
      }
      const last = page.at(-1);
      return {
        transactions: page,
        ...window(),
        cursor: String(last ? idOf(last.ledger, last.applicationOrder, 1) : after),
      };
    },

    getEvents({ startLedger, endLedger, filters = [], pagination: { cursor, limit = 100 } = {} }) {
      if (cursor !== undefined && (startLedger || endLedger))
        refuse(-32602, "ledger ranges and cursor cannot both be set");
      if (cursor === undefined && !(startLedger > 0)) refuse(-32602, "startLedger must be positive");
      if (limit > limits.events) refuse(-32602, `limit must not exceed ${limits.events}`);
      checkFilters(filters);
      const start = cursor === undefined ? startLedger : Number(BigInt(cursor.split("-")[0]) >> 32n);
      if (!(start >= oldest() && start <= latest())) {
        refuse(-32600, `startLedger must be within the ledger range: ${oldest()} - ${latest()}`);
      }
      const end = Math.min(start + limits.scan - 1, (endLedger ?? Infinity) - 1, latest());
      const events = between(start, end)
        .flatMap(eventsOf)
        .filter(
          (event) => event.id > (cursor ?? "") && (filters.length === 0 || filters.some((one) => matches(one, event))),
        )
        .slice(0, limit);
      const searched = partId(idOf(end, LAST_TRANSACTION, LAST_OPERATION), 2 ** 32 - 1);
      return { events, cursor: events.length === limit ? events.at(-1).id : searched, ...window() };
    },
  };

  function answer({ id, method, params }) {
    try {
      if (!Object.hasOwn(methods, method)) refuse(-32601, "method not found");
      return { jsonrpc: "2.0", id, result: methods[method](params ?? {}) };
    } catch ({ code = -32603, message }) {
      return { jsonrpc: "2.0", id, error: { code, message } };
    }
  }

  function serve(_url, text) {
    const calls = JSON.parse(text);
    return { status: 200, body: Array.isArray(calls) ? calls.map(answer) : answer(calls) };
  }

  return { limits, serve };
}

module.exports = { createRpc, eventsOf, idOf, partId, isSuccess, remembered };
