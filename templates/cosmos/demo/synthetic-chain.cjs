// Makes up blocks in the shapes that CometBFT and the Cosmos SDK give them. Nothing is signed or executed.
const { createHash } = require("node:crypto");
const { MsgExec } = require("cosmjs-types/cosmos/authz/v1beta1/tx");
const { AuthInfo, TxBody, TxRaw } = require("cosmjs-types/cosmos/tx/v1beta1/tx");

const FIRST_TIME = Date.UTC(2025, 0, 1);
const BLOCK_TIME_MS = 6000;
const PROPOSER = "0".repeat(40);

const hashOf = (text) => createHash("sha256").update(text).digest("hex").toUpperCase();
const base64 = (bytes) => Buffer.from(bytes).toString("base64");

/** `attributes` is an object, or a list of pairs where a key repeats. */
function event(type, attributes) {
  const pairs = Array.isArray(attributes) ? attributes : Object.entries(attributes);
  return { type, attributes: pairs.map(([key, value]) => ({ key, value: `${value}` })) };
}

const withAttribute = (key, value) => (one) => ({
  ...one,
  attributes: [...one.attributes, { key, value: `${value}` }],
});

/** `type` is one of cosmjs-types. */
function message(type, fields, events = []) {
  return { typeUrl: type.typeUrl, value: type.encode(type.fromPartial(fields)).finish(), events };
}

function exec(grantee, messages) {
  const events = messages.flatMap((inner, i) => inner.events.map(withAttribute("authz_msg_index", i)));
  return message(MsgExec, { grantee, msgs: messages }, events);
}

/** Before SDK 0.50, `log` repeats each message's events, merged by type. */
function oldLog(byMessage) {
  const merged = (events) =>
    [...new Set(events.map(({ type }) => type))].sort().map((type) => ({
      type,
      attributes: events.filter((one) => one.type === type).flatMap((one) => one.attributes),
    }));
  return JSON.stringify(byMessage.map((events, i) => ({ msg_index: i || undefined, events: merged(events) })));
}

/** `version` is CometBFT's: 0.34 has base64 attributes, and from 0.38 events name their message and their mode. */
function syntheticChain({ chainId, firstBlock = 1, version = "0.38.17" }) {
  const blocks = [];
  const isOld = /^0\.3[47]/.test(version);
  const encode = version.startsWith("0.34") ? base64 : String;
  const written = (events) =>
    events.map(({ type, attributes }) => ({
      type,
      attributes: attributes.map(({ key, value }) => ({ key: encode(key), value: encode(value), index: true })),
    }));

  function bytesOf({ bytes, messages, memo, fee }, place) {
    if (bytes !== undefined) return bytes;
    const bodyBytes = TxBody.encode(TxBody.fromPartial({ messages, memo })).finish();
    const authInfoBytes = AuthInfo.encode(AuthInfo.fromPartial({ fee })).finish();
    return TxRaw.encode({ bodyBytes, authInfoBytes, signatures: [Buffer.from(hashOf(place))] }).finish();
  }

  function resultOf({ messages = [], events = [], laterEvents = [], code = 0 }) {
    const byMessage = (code === 0 ? messages : []).map((one, i) => {
      const own = [event("message", { action: one.typeUrl }), ...one.events];
      return isOld ? own : own.map(withAttribute("msg_index", i));
    });
    return {
      code,
      codespace: code === 0 ? "" : "sdk",
      log: code !== 0 ? "a synthetic failure" : isOld ? oldLog(byMessage) : "",
      gas_wanted: "200000",
      gas_used: "80000",
      events: written([...events, ...byMessage.flat(), ...laterEvents]),
    };
  }

  /** A transaction has `messages` or else `bytes`. Its `events` come before those of its messages. */
  function add({ transactions = [], begin = [], end = [] } = {}) {
    const height = firstBlock + blocks.length;
    const txs = transactions.map((one, i) => base64(bytesOf(one, `${height}-${i}`)));
    const hash = hashOf(`synthetic ${chainId} ${height} ${txs}`);
    const parent = blocks.at(-1)?.block.block_id ?? { hash: "", parts: { total: 0, hash: "" } };
    const time = new Date(FIRST_TIME + blocks.length * BLOCK_TIME_MS).toISOString();
    const roots = "last_commit data validators next_validators consensus app last_results evidence".split(" ");
    const header = {
      version: { block: "11" },
      chain_id: chainId,
      height: `${height}`,
      time,
      last_block_id: parent,
      ...Object.fromEntries(roots.map((name) => [`${name}_hash`, hash])),
      proposer_address: PROPOSER,
    };
    const last_commit = { height: `${height - 1}`, round: 0, block_id: parent, signatures: [] };
    const orNull = (list) => (list.length === 0 ? null : list);
    const inMode = (mode, events) => written(events.map(withAttribute("mode", mode)));
    const ownEvents = isOld
      ? { begin_block_events: orNull(written(begin)), end_block_events: orNull(written(end)) }
      : { finalize_block_events: orNull([...inMode("BeginBlock", begin), ...inMode("EndBlock", end)]) };
    blocks.push({
      block: {
        block_id: { hash, parts: { total: 1, hash } },
        block: { header, data: { txs }, evidence: { evidence: [] }, last_commit },
      },
      results: { height: `${height}`, txs_results: orNull(transactions.map(resultOf)), ...ownEvents },
    });
    return height;
  }

  return { version, blocks, add };
}

module.exports = { event, exec, message, syntheticChain };
