import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { type AddressInfo, connect, type Socket } from "node:net";
import { join } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { S } from "../dialects/effects/schemas/builders.js";
import { readTokenMetadata } from "../dialects/effects/token-metadata.js";
import { systemClock } from "../model/clock.js";
import { MetadataReader } from "./metadata-reader.js";
import { type Network, systemNetwork } from "./network.js";

// Names are resolved from a table, and whatever address a reader asks for, its socket goes to this file's own server.

const CID = `Qm${"a".repeat(44)}`;
const PUBLIC = "11.0.0.1";

let answer: (url: string, response: ServerResponse, request: IncomingMessage) => unknown;
let requests: string[];
let dialled: string[];
let names: Record<string, string[]>;
let warnings: string[];
let sleeps: number[];
let now: number;

const server = createServer((request, response) => {
  const url = `${request.headers.host}${request.url}`;
  requests.push(url);
  answer(url, response, request);
});
const ownPort = () => (server.address() as AddressInfo).port;

const network: Network = {
  resolve: async (name) => names[name] ?? Promise.reject(Object.assign(new Error(name), { code: "ENOTFOUND" })),
  async dial({ addresses }) {
    dialled.push(...addresses);
    const socket = connect(ownPort(), "127.0.0.1");
    await once(socket, "connect");
    return socket;
  },
};

function readerOf(env: Record<string, string> = {}, root?: string, own = network) {
  const sleep = (ms: number) => (sleeps.push(ms), systemClock.turn());
  const reader = new MetadataReader({ env, root, network: own, clock: { ...systemClock, now: () => now, sleep } });
  const logger = { debug() {}, warn: (message: string) => void warnings.push(message) };
  return (uri: string, more = {}) => reader.read({ uri, validate: (json) => json, logger, ...more });
}

const TWO_GATEWAYS = { ENVIO_IPFS_GATEWAYS: "https://one.test/ipfs/, https://two.test" };
const redirect = (response: ServerResponse, location: string) => response.writeHead(302, { location }).end();

beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
beforeEach(() => {
  [requests, dialled, warnings, sleeps, now] = [[], [], [], [], 0];
  names = { "one.test": [PUBLIC], "two.test": [PUBLIC], "open.test": [PUBLIC], "inner.test": ["10.0.0.1"] };
  answer = (_, response) => response.end("1");
});
afterEach(() => server.closeAllConnections());
afterAll(() => {
  server.close();
  removeFolders();
});

describe("the guard", () => {
  const PRIVATE = ["127.0.0.1", "2130706433", "0x7f.1", "[::1]", "[::ffff:10.0.0.1]", "inner.test", "mixed.test"];
  beforeEach(() => void (names["mixed.test"] = [PUBLIC, "192.168.0.1"]));

  test.each(PRIVATE)("refuses %s, also after a redirect", async (host) => {
    const read = readerOf();
    expect(await read(`https://${host}/1`)).toMatchObject({ reason: "refused" });
    expect(dialled).toEqual([]);
    answer = (_, response) => redirect(response, `http://${host}/1`);
    expect(await read("https://open.test/1")).toMatchObject({ reason: "refused" });
    expect([dialled, requests]).toEqual([[PUBLIC], ["open.test/1"]]);
  });

  test("checks each answer of a name that changes", async () => {
    answer = (_, response) => {
      names["open.test"] = ["127.0.0.1"];
      response.writeHead(503, { connection: "close" }).end();
    };
    expect(await readerOf()("https://open.test/1")).toEqual({
      reason: "refused",
      message: "open.test leads to 127.0.0.1, which is not public and not in ENVIO_METADATA_ALLOW.",
    });
    expect(dialled).toEqual([PUBLIC]);
  });

  test("lets through what is allowed, and no more", async () => {
    const read = readerOf({ ENVIO_METADATA_ALLOW: "inner.test:81, 192.168.0.0/24" });
    expect(await read("http://inner.test:81/1")).toEqual({ data: 1 });
    expect(await read("http://mixed.test/1")).toEqual({ data: 1 });
    expect(await read("http://inner.test/1")).toMatchObject({ reason: "refused" });
  });

  test("trusts a private gateway for its content only, and gives nobody else its keys", async () => {
    const read = readerOf({ ENVIO_IPFS_GATEWAYS: "http://me:secret@inner.test/base?key=secret" });
    const targets = { near: "there", admin: "/admin", away: "https://open.test/1", file: "file:///1" };
    answer = (url, response, { headers }) => {
      const target = targets[/(\w+)\?/.exec(url)?.[1] as "near"];
      return target ? redirect(response, target) : response.end(JSON.stringify([url, headers.authorization]));
    };
    const there = [`inner.test/base/ipfs/${CID}/there?key=secret`, `Basic ${btoa("me:secret")}`];
    expect(await read(`ipfs://${CID}/near`)).toEqual({ data: there });
    expect(await read(`ipfs://${CID}/away`)).toEqual({ data: ["open.test/1", null] });
    for (const uri of [`ipfs://${CID}/admin`, `ipfs://${CID}/file`, "http://inner.test/admin"]) {
      expect(await read(uri)).toMatchObject({ reason: "refused", message: expect.not.stringContaining("secret") });
    }
    expect(requests.filter((url) => url.startsWith("inner.test/admin"))).toEqual([]);
  });

  test("the real connector reaches a name at the address that it is given", async () => {
    const target = { hostname: "localhost", addresses: ["127.0.0.1"], port: ownPort(), isSecure: false };
    const socket = await systemNetwork.dial(target, new AbortController().signal);
    expect(socket.remoteAddress).toBe("127.0.0.1");
    socket.destroy();
  });
});

describe("fetching", () => {
  test("goes from gateway to gateway, and then to the URL itself", async () => {
    answer = (url, response) =>
      url.startsWith("one") ? response.end("<html>") : response.writeHead(url.startsWith("two") ? 504 : 200).end("1");
    expect(await readerOf(TWO_GATEWAYS)(`https://open.test/ipfs/${CID}/7`)).toEqual({ data: 1 });
    expect(requests).toEqual(["one", "two", "open"].map((name) => `${name}.test/ipfs/${CID}/7`));
  });

  test.each([
    [404, "not-found", 2],
    [403, "unavailable", 2],
    [503, "unavailable", 16],
  ])("status %i is %s after %i requests", async (status, reason, count) => {
    answer = (_, response) => response.writeHead(status).end();
    const message = `one.test answered ${status}. two.test answered ${status}.`;
    expect(await readerOf(TWO_GATEWAYS)(`ipfs://${CID}`)).toEqual({ reason, message });
    expect(requests).toHaveLength(count);
  });

  test("tries again after a cut reply, and waits as long as a rate limit says", async () => {
    answer = (_, response) => {
      if (requests.length === 1) response.writeHead(200, { "content-length": 9 }).write("1", () => response.destroy());
      else response.writeHead(requests.length === 2 ? 429 : 200, { "retry-after": 7 }).end("2");
    };
    expect(await readerOf()("https://open.test/1")).toEqual({ data: 2 });
    expect(sleeps).toContain(7000);
  });

  test("passes over a gateway that keeps failing, and keeps to the concurrency", async () => {
    let [open, most] = [0, 0];
    answer = (url, response) => {
      if (url.startsWith("one")) return response.writeHead(502).end();
      most = Math.max(most, ++open);
      setTimeout(() => (open--, response.end("1")), 2);
    };
    const read = readerOf({ ...TWO_GATEWAYS, ENVIO_METADATA_CONCURRENCY: "4" });
    const results = await Promise.all(Array.from({ length: 100 }, (_, id) => read(`ipfs://${CID}/${id}`)));
    expect(results).toEqual(Array(100).fill({ data: 1 }));
    expect(requests.filter((url) => url.startsWith("one")).length).toBeLessThan(25);
    expect(most).toBeLessThanOrEqual(4);
  });

  test("the deadline covers the name, the connection and the body", async () => {
    const late = { reason: "unavailable", message: "open.test took over 30 ms." };
    answer = (_, response) => response.write("[");
    const hang = () => new Promise<never>(() => {});
    for (const own of [network, { ...network, resolve: hang }, { ...network, dial: (): Promise<Socket> => hang() }]) {
      expect(await readerOf({ ENVIO_METADATA_TIMEOUT_MS: "30" }, undefined, own)("https://open.test")).toEqual(late);
    }
  });

  test.each([
    ["identity", (text: string) => text],
    ["gzip", gzipSync],
    ["br", brotliCompressSync],
  ])("the size limit counts the bytes that %s expands to", async (encoding, encode) => {
    answer = (url, response) =>
      response.writeHead(200, { "content-encoding": encoding }).end(encode("1".padEnd(Number(url.split("/")[1]))));
    const read = readerOf({ ENVIO_METADATA_MAX_BYTES: "1000" });
    expect(await read("https://open.test/1000")).toEqual({ data: 1 });
    expect(await read("https://open.test/1001")).toMatchObject({ reason: "too-large" });
  });

  test("a loop of redirects, a name that is gone and a missing gateway each end at once", async () => {
    answer = (_, response) => redirect(response, "/again");
    const read = readerOf();
    expect(await read("https://open.test")).toMatchObject({ message: "open.test redirects more than 5 times." });
    expect(await read("https://gone.test")).toMatchObject({ message: "gone.test failed with ENOTFOUND." });
    for (const id of [1, 2]) expect(await read(`ipfs://${CID}/${id}`)).toMatchObject({ reason: "no-gateway" });
    expect([requests.length, sleeps]).toEqual([6, []]);
    expect(warnings).toEqual([expect.stringContaining("redirects"), expect.stringContaining("ENVIO_IPFS_GATEWAYS")]);
  });

  test.each([
    [{ ENVIO_IPFS_GATEWAYS: "https://one.test, two.test/secret" }, "Entry 2 of ENVIO_IPFS_GATEWAYS is no URL"],
    [{ ENVIO_METADATA_ALLOW: "*" }, 'ENVIO_METADATA_ALLOW has "*"'],
    [{ ENVIO_METADATA_CONCURRENCY: "0" }, "must be a whole number from 1 to 512"],
  ])("the setting %j is refused", (env, message) => {
    expect(() => readerOf(env)).toThrow(message);
  });
});

describe("the cache", () => {
  test("keeps a document for good, for any spelling, gateway and schema, but not for another version", async () => {
    const root = tempFolder();
    const first = readerOf(TWO_GATEWAYS, root);
    await Promise.all([first(`ipfs://${CID}`), first(CID)]);
    now = 1e12;
    answer = (_, response) => response.end("2");
    expect(await readerOf({}, root)(`/ipfs/${CID}`)).toEqual({ data: 1 });
    expect(await first(CID, { validate: (json: unknown) => S.parseOrThrow(json, { a: S.string }) })).toEqual({
      reason: "invalid",
      message: "The document does not fit the schema. Expected an object, not 1.",
    });
    expect(requests).toHaveLength(1);
    expect(await first(CID, { version: "2" })).toEqual({ data: 2 });
  });

  test("a host cannot fill it for an ipfs:// URI", async () => {
    const read = readerOf({}, tempFolder());
    expect(await read(`https://open.test/ipfs/${CID}`)).toEqual({ data: 1 });
    expect(await read(`ipfs://${CID}`)).toMatchObject({ reason: "no-gateway" });
  });

  test("keeps a failure for an hour, or until the settings change", async () => {
    const root = tempFolder();
    answer = (_, response) => response.writeHead(404).end();
    const counts = [];
    for (const [time, env] of [[0], [3_599_999], [3_600_000], [3_600_001, { ENVIO_METADATA_TIMEOUT_MS: "9000" }]]) {
      now = time as number;
      expect(await readerOf(env as never, root)("https://open.test")).toMatchObject({ reason: "not-found" });
      counts.push(requests.length);
    }
    expect(counts).toEqual([1, 1, 2, 3]);
  });

  test("a torn file is fetched again, and a folder that cannot be written costs only a warning", async () => {
    const root = tempFolder({ taken: "" });
    const read = readerOf({}, root);
    await read("https://open.test");
    const file = readdirSync(root, { recursive: true, encoding: "utf8" }).find((path) => path.endsWith(".json"))!;
    writeFileSync(join(root, file), '{"key":');
    expect(await read("https://open.test")).toEqual({ data: 1 });
    expect(await readerOf({ ENVIO_METADATA_CACHE_DIR: "taken" }, root)("https://open.test")).toEqual({ data: 1 });
    expect([requests.length, warnings]).toEqual([3, [expect.stringContaining("cannot be cached")]]);
  });
});

test.each([
  [
    {
      name: 7,
      image: null,
      image_url: "i",
      attributes: [{ trait_type: "Fur", value: 1 }, "rare", { value: {} }, null],
    },
    { name: "7", image: "i", attributes: [{ trait_type: "Fur", value: 1 }, { value: "rare" }] },
  ],
  [{ description: [], attributes: { Hat: false } }, { attributes: [{ trait_type: "Hat", value: false }] }],
  [{ attributes: "none" }, { attributes: [] }],
])("a token's metadata is read leniently: %j", (raw, expected) => {
  expect(readTokenMetadata(raw)).toEqual({ ...expected, raw });
});
