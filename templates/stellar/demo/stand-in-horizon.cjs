// A stand-in for Horizon, with the paging, limits and errors that its documentation describes.
const { idOf, partId, isSuccess, remembered } = require("./stand-in-rpc.cjs");

const timeOf = ({ closeTime }) => new Date(closeTime * 1000).toISOString().replace(".000", "");
const problem = (status, type, title) => ({
  status,
  body: { type: `https://stellar.org/horizon-errors/${type}`, title, status },
});

/** Orders paging tokens, of which an effect's has two parts. */
function rank(token) {
  const [id, part = 2 ** 32 - 1] = token.split("-");
  return (BigInt(id) << 32n) + BigInt(part);
}

const RECORDS = {
  ledgers: (ledger) => [
    {
      ...{ id: ledger.hash, paging_token: String(idOf(ledger.sequence)), hash: ledger.hash, sequence: ledger.sequence },
      successful_transaction_count: ledger.transactions.filter(isSuccess).length,
      failed_transaction_count: ledger.transactions.filter((one) => !isSuccess(one)).length,
      ...{ closed_at: timeOf(ledger), header_xdr: ledger.header.toString("base64") },
    },
  ],
  transactions: remembered((ledger) =>
    ledger.transactions.map((one, place) => ({
      ...{ id: one.hash, paging_token: String(idOf(ledger.sequence, place + 1)), successful: isSuccess(one) },
      ...{ hash: one.hash, ledger: ledger.sequence, created_at: timeOf(ledger) },
      ...{ envelope_xdr: one.envelope.toString("base64"), result_xdr: one.result.toString("base64") },
    })),
  ),
  effects: remembered((ledger) =>
    ledger.transactions.flatMap(({ effects = [] }, place) =>
      effects.flatMap((own, operation) => {
        const id = idOf(ledger.sequence, place + 1, operation + 1);
        const head = (part) => ({ id: partId(id, part), paging_token: `${id}-${part}`, created_at: timeOf(ledger) });
        return own.map((effect, i) => ({ ...head(i + 1), ...effect }));
      }),
    ),
  ),
};

/** Change its `limits` at any time. It allows `burst` requests at once, and then one each `refillMs`. */
function createHorizon({ passphrase, ledgers }, clock = Date) {
  const limits = { oldest: 0, latest: Infinity, burst: Infinity, refillMs: 1_000 };
  let paidUntil = 0;

  function page(url, held, resource, account) {
    const query = Object.fromEntries(url.searchParams);
    const limit = Number(query.limit ?? 10);
    if (!(limit >= 1 && limit <= 200) || !/^(\d+(-\d+)?)?$/.test(query.cursor ?? ""))
      return problem(400, "bad_request", "Bad Request");
    const isOwn = (record) => account === undefined || record.account === account;
    if (account && !held.some((ledger) => RECORDS.effects(ledger).some(isOwn)))
      return problem(404, "not_found", "Resource Missing");
    const direction = query.order === "desc" ? -1n : 1n;
    const cursor = query.cursor ? rank(query.cursor) : undefined;
    const isPast = (token) => cursor === undefined || (rank(token) - cursor) * direction > 0n;
    const records = [];
    for (const ledger of direction > 0n ? held : held.toReversed()) {
      if (records.length >= limit) break;
      if (cursor !== undefined && (BigInt(ledger.sequence) - (cursor >> 64n)) * direction < 0n) continue;
      const shown = RECORDS[resource](ledger).filter(
        (record) =>
          isOwn(record) &&
          isPast(record.paging_token) &&
          (record.successful !== false || query.include_failed === "true"),
      );
      records.push(...(direction > 0n ? shown : shown.reverse()));
    }
    const next = new URL(url);
    if (records.length > 0) next.searchParams.set("cursor", records.slice(0, limit).at(-1).paging_token);
    const _links = { self: { href: url.href }, next: { href: next.href }, prev: { href: url.href } };
    return { status: 200, body: { _links, _embedded: { records: records.slice(0, limit) } } };
  }

  function serve(url) {
    const now = clock.now();
    const waitMs = Math.max(paidUntil, now) - now - (limits.burst - 1) * limits.refillMs;
    if (waitMs > 0) {
      const headers = { "retry-after": String(Math.ceil(waitMs / 1000)) };
      return { ...problem(429, "rate_limit_exceeded", "Rate Limit Exceeded"), headers };
    }
    if (limits.burst < Infinity) paidUntil = Math.max(paidUntil, now) + limits.refillMs;

    const held = ledgers.filter(({ sequence }) => sequence >= limits.oldest && sequence <= limits.latest);
    if (url.pathname === "/") {
      const history = { history_elder_ledger: held[0].sequence, history_latest_ledger: held.at(-1).sequence };
      return { status: 200, body: { network_passphrase: passphrase, ...history } };
    }
    const [, account, resource] =
      /^(?:\/accounts\/(\w+)(?=\/effects))?\/(ledgers|transactions|effects)$/.exec(url.pathname) ?? [];
    return resource === undefined ? problem(404, "not_found", "Resource Missing") : page(url, held, resource, account);
  }

  return { limits, serve };
}

module.exports = { createHorizon };
