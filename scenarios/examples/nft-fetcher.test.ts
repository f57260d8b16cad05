import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { zeroAddress } from "viem";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { startShell } from "../install/shell.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { installReScript, reScriptConfig } from "../support/rescript.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";

// The shape of a v0 NFT indexer whose compiled ReScript is committed, beside a program that fills in metadata with SQL.

const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;
contract Art {
  event Transfer(address indexed from, address indexed to, uint256 indexed tokenId);
  function mint(address to, uint256 tokenId) external { emit Transfer(address(0), to, tokenId); }
}`;

const SCHEMA = `
type Gallery @entity @shared {
  id: ID!
  title: String
  visits: Int
  size: Int!
  pieces: [Piece!]! @derivedFrom(field: "gallery")
}
type Piece @entity {
  id: ID!
  number: BigInt!
  gallery: Gallery!
  details: Details @derivedFrom(field: "piece_id")
}
type Details @entity @shared {
  id: ID!
  piece_id: String!
  traits: [Trait!]! @derivedFrom(field: "details_id")
}
type Trait @entity @shared { id: ID!  details_id: String!  text: String! }`;

// In the manner of ReScript 10's output.
const COMPILED = `var Curry = require("rescript/lib/js/curry.js");
var Caml_obj = require("rescript/lib/js/caml_obj.js");
var Ethers = require("generated/src/bindings/Ethers.bs.js");
var Handlers = require("generated/src/Handlers.bs.js");
var nobody = require("ethers").ethers.getAddress("${zeroAddress}");

Curry._1(Handlers.ArtContract.Transfer.loader, function ($$event, context) {
  Curry._1(context.gallery.homeLoad, Ethers.ethAddressToString($$event.srcAddress));
  Curry._2(context.piece.movedLoad, $$event.params.tokenId.toString(), {});
});
Curry._1(Handlers.ArtContract.Transfer.handler, function ($$event, context) {
  if ($$event.params.from !== nobody || Curry._1(context.piece.moved, undefined) !== undefined) return;
  var found = Curry._1(context.gallery.home, undefined);
  var gallery = found === undefined ? { id: $$event.srcAddress, size: 0 } : Caml_obj.obj_dup(found);
  gallery.size = (gallery.size + 1) | 0;
  Curry._1(context.gallery.set, gallery);
  Curry._1(context.piece.set, { id: $$event.params.tokenId.toString(), number: $$event.params.tokenId, gallery: gallery.id });
});`;

// It counts its own writes to the row that the indexer keeps changing, and reports them when its input ends.
const FETCHER = `const pool = new (require(${JSON.stringify(require.resolve("pg"))}).Pool)({ connectionString: process.argv[1] });
let isOpen = true;
process.stdin.resume().on("end", () => (isOpen = false));
(async () => {
  let visits = 0;
  while (isOpen) {
    visits += (await pool.query("update gallery set title = 'Salon', visits = coalesce(visits, 0) + 1")).rowCount;
    const bare = "select p.id from public.piece p left join public.details d on d.piece_id = p.id where d.id is null";
    for (const { id } of (await pool.query(bare)).rows) {
      await pool.query("insert into trait (id, details_id, text, event_chain_id, event_id) values ($1, $1, $2, 1, 1)", ["d" + id, "trait " + id]);
      await pool.query("insert into details (id, piece_id, event_chain_id, event_id) values ($1, $2, 1, 1)", ["d" + id, id]);
    }
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  console.log(visits);
  await pool.end();
})();`;

const QUERY = `query ($gallery: String!) {
  gallery {
    title visits size
    piecesMap(order_by: { number: asc }) { number detailsMap { traitsMap { text } } }
  }
  piece_aggregate(where: { gallery: { _eq: $gallery } }) { aggregate { count } }
}`;

const PIECES = 24;

describeWithPostgres("an NFT indexer with a fetcher beside it", () => {
  let anvil: Anvil;
  let postgres: TestPostgres;
  const stops: (() => unknown)[] = [];
  beforeAll(async () => void ([anvil, postgres] = await Promise.all([startAnvil(), startPostgres()])));
  afterAll(async () => {
    for (const stop of stops) await stop();
    await Promise.all([anvil.stop(), postgres.stop()]);
    removeFolders();
  });

  test("neither loses a write, and the old relationship names answer", async () => {
    const art = await anvil.deploy(compile(SOURCE).Art);
    const { url, env, rows } = await postgres.createDatabase();
    const folder = tempFolder({
      "package.json": JSON.stringify({ dependencies: { envio: "0.0.0-main-20230801000000-abcdef0" } }),
      "config.yaml": `name: art
networks:
  - id: 31337
    rpc_config: { url: "${anvil.url}" }
    start_block: 0
    contracts:
      - name: Art
        address: ["${art.address}"]
        handler: ./src/EventHandlers.bs.js
        events:
          - event: "Transfer(address indexed from, address indexed to, uint256 indexed tokenId)"
            requiredEntities: [{ name: Gallery, labels: [home] }, { name: Piece, labels: [moved] }]`,
      "schema.graphql": SCHEMA,
      "bsconfig.json": reScriptConfig(),
      "src/EventHandlers.bs.js": COMPILED,
      "src/EventHandlers.res": "A build would fail here.",
    });
    expect(await runEnvio(installReScript(folder), ["codegen"])).toMatchObject({ code: 0 });
    const indexer = startShell(folder, "exec node generated/src/Index.bs.js", { ...env, ENVIO_INDEXER_PORT: "0" });
    stops.push(indexer.stop);
    const [api] = await eventually(() => {
      expect(indexer.output()).toContain("/v1/graphql");
      return indexer.output().match(/http:\/\/\S+\/v1\/graphql/)!;
    });

    const fetcher = spawn(process.execPath, ["-e", FETCHER, url], { stdio: ["pipe", "pipe", "inherit"] });
    stops.push(() => fetcher.kill());
    for (let number = 1; number <= PIECES; number++) {
      await art.write("mint", [anvil.accounts[1], number]);
      // Several commits, each between writes of the fetcher.
      if (number % 6 === 0)
        await eventually(async () => expect(await rows("select from details")).toHaveLength(number));
    }
    const report = once(fetcher.stdout, "data");
    fetcher.stdin.end();
    const visits = Number((await report)[0]);

    const response = await fetch(api, {
      method: "POST",
      body: JSON.stringify({ query: QUERY, variables: { gallery: art.address } }),
    });
    const piecesMap = Array.from({ length: PIECES }, (_, index) => ({
      number: String(index + 1),
      detailsMap: { traitsMap: [{ text: `trait ${index + 1}` }] },
    }));
    expect(await response.json()).toEqual({
      data: {
        gallery: [{ title: "Salon", visits, size: PIECES, piecesMap }],
        piece_aggregate: { aggregate: { count: PIECES } },
      },
    });
    expect(readFileSync(join(folder, "src/EventHandlers.bs.js"), "utf8")).toBe(COMPILED);
  });
});
