import { labelhash, namehash } from "viem";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { describeWithBrowser, openPage, startBrowser } from "../support/browser.js";
import { type Envio, runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";
import { HANDLERS, nameServiceProject, SOURCE } from "./name-service.fixture.js";

const TREE = [
  "eth",
  "ann.eth",
  "bob.eth",
  "cy.eth",
  "dee.eth",
  "pay.ann.eth",
  "mail.ann.eth",
  "x.ann.eth",
  "a.pay.ann.eth",
];
const EXPIRES = 2_000_000_000;
const hidden = (label: string) => `[${labelhash(label).slice(2, 6)}]`;

// The cases share one chain and one indexer, and the last one ends it.
describeWithPostgres("a name service, in the sandbox and with history", () => {
  let anvil: Anvil;
  let postgres: TestPostgres;
  let registry: Awaited<ReturnType<Anvil["deploy"]>>;
  let registrar: typeof registry;
  let folder: string;
  let env: Record<string, string>;
  let envio: Envio;
  let beforeReveal: number;
  let transfer: Awaited<ReturnType<typeof registry.write>>;
  const createdIn = new Map<string, bigint>();

  async function create(name: string) {
    const [label, ...parent] = name.split(".");
    const args = [namehash(parent.join(".")), labelhash(label!), anvil.accounts[1]];
    createdIn.set(namehash(name), (await registry.write("setSubnodeOwner", args)).blockNumber);
  }
  const reveal = (name: string, expires = EXPIRES) =>
    registrar.write("reveal", [namehash(name), name.split(".")[0], expires]);
  const ownerOf = async (name: string) =>
    (await envio.query(`{ Domain_by_pk(id: "${namehash(name)}") { owner_id } }`)).Domain_by_pk?.owner_id;

  beforeAll(async () => {
    [anvil, postgres] = await Promise.all([startAnvil(), startPostgres()]);
    const { Registry, Registrar, Resolver } = compile(SOURCE);
    [registry, registrar] = [await anvil.deploy(Registry!), await anvil.deploy(Registrar!)];
    const [chosen, stray] = [await anvil.deploy(Resolver!), await anvil.deploy(Resolver!)];
    const [, , bob, carol] = anvil.accounts;
    for (const name of TREE) await create(name);
    // An address can be set before the registry knows the resolver, and on one that it never knows.
    await chosen.write("setAddr", [namehash("ann.eth"), bob]);
    await registry.write("setResolver", [namehash("ann.eth"), chosen.address]);
    beforeReveal = Number((await stray.write("setAddr", [namehash("ann.eth"), carol])).blockNumber);
    for (const name of ["pay.ann.eth", "ann.eth", "eth"]) await reveal(name);

    folder = tempFolder(nameServiceProject(registry.address, registrar.address));
    env = { ...(await postgres.createDatabase()).env, ENVIO_RPC_URL_31337: anvil.url };
    envio = startEnvio(folder, ["start"], { ...env, ENVIO_HASURA_PUBLIC_AGGREGATE: "Domain" });

    // Blocks that are indexed and then replaced.
    const fork = await anvil.client.snapshot();
    await create("gone.bob.eth");
    await registry.write("setOwner", [namehash("ann.eth"), carol]);
    await envio.apiUrl();
    await eventually(async () => expect(await ownerOf("ann.eth")).toBe(carol));
    await anvil.client.revert({ id: fork });
    await anvil.client.mine({ blocks: 2 });
    transfer = await registry.write("setOwner", [namehash("ann.eth"), bob]);
    await eventually(async () => expect(await ownerOf("ann.eth")).toBe(bob));
  });

  afterAll(async () => {
    await stopAllEnvio();
    await Promise.all([anvil?.stop(), postgres?.stop()]);
    removeFolders();
  });

  test("domains are ordered by their count of subdomains", async () => {
    const { Domain } = await envio.query(`{
      Domain(limit: 5, order_by: [{ subdomains_aggregate: { count: desc } }, { name: asc }]) {
        id name labelName
        subdomains_aggregate { aggregate { count } }
        subdomains(limit: 2, order_by: { firstTtl: asc }) { id name labelName }
      }
    }`);
    const domain = (real: string, name: string | null, labelName: string | null) => ({
      id: namehash(real),
      name,
      labelName,
    });
    const below = (count: number, ...subdomains: object[]) => ({
      subdomains_aggregate: { aggregate: { count } },
      subdomains,
    });
    const [eth, ann, pay] = TREE.filter((name) => /^(eth|ann|pay)/.test(name)).map((n) =>
      domain(n, n, n.split(".")[0]!),
    );
    expect(Domain).toEqual([
      { ...eth, ...below(4, ann!, domain("bob.eth", `${hidden("bob")}.eth`, null)) },
      { ...ann, ...below(3, pay!, domain("mail.ann.eth", `${hidden("mail")}.ann.eth`, null)) },
      { ...pay, ...below(1, domain("a.pay.ann.eth", `${hidden("a")}.pay.ann.eth`, null)) },
      { ...domain("", null, null), ...below(1, eth!) },
      expect.objectContaining(below(0)),
    ]);
  });

  test("the tree equals the registry's own state after a reorg", async () => {
    const { Domain } = await envio.query(
      "{ Domain(where: { parent: {} }) { id owner { id } parent { id } firstTtl } }",
    );
    const expected = TREE.map(async (name) => ({
      id: namehash(name),
      owner: { id: await registry.read("owner", [namehash(name)]) },
      parent: { id: namehash(name.split(".").slice(1).join(".")) },
      firstTtl: String(createdIn.get(namehash(name))),
    }));
    expect(new Set(Domain)).toEqual(new Set(await Promise.all(expected)));
  });

  test("a domain has its events, its dates, and the address from its own resolver", async () => {
    const { Domain_by_pk: ann, Resolver } = await envio.query(`{
      Domain_by_pk(id: "${namehash("ann.eth")}") { expiresAt resolver { addr } events(order_by: { blockNumber: asc }) { change at } }
      Resolver { id }
    }`);
    const { timestamp } = await anvil.client.getBlock({ blockNumber: transfer.blockNumber });
    expect(ann.events.map(({ change }) => change)).toEqual(["NEW_OWNER", "NEW_RESOLVER", "TRANSFER"]);
    expect([ann.expiresAt, ann.events[2].at].map((at) => Date.parse(at) / 1000)).toEqual([EXPIRES, Number(timestamp)]);
    expect([ann.resolver.addr, Resolver.length]).toEqual([anvil.accounts[2], 2]);
  });

  test("the past has the names of its time, and a digest of its own", async () => {
    const { Domain_at } = await envio.query(`{
      Domain_at(args: { chain_id: 31337, block: ${beforeReveal} }, where: { id: { _eq: "${namehash("pay.ann.eth")}" } }) { name }
    }`);
    expect(Domain_at).toEqual([{ name: ["pay", "ann", "eth"].map(hidden).join(".") }]);

    const [now, atHead, past] = await Promise.all(
      [[], ["--block", `${transfer.blockNumber}`], ["--block", `${beforeReveal}`]].map(async (flags) => {
        const { code, output } = await runEnvio(folder, ["digest", ...flags], env);
        expect({ code, output }).toMatchObject({ code: 0 });
        return output;
      }),
    );
    expect(now).toMatch(
      /^Chain 31337 after block \d+\n.*Account \(2 rows\)\n\w{64} {2}Domain \(10 rows\)\n.*\n.*\n\w{64} {2}total\n$/,
    );
    expect(atHead).toBe(now);
    expect(past!.split("\n").filter((line) => line && now!.includes(line))).toEqual([
      expect.stringContaining("Resolver"),
    ]);
  });

  describeWithBrowser("the console", () => {
    test("shows a row's timeline, with the fields that changed and without the replaced blocks", async () => {
      const browser = await startBrowser();
      try {
        const { page, faults } = await openPage(browser);
        await page.goto(`${new URL(await envio.apiUrl()).origin}/console?table=Domain&row=${namehash("ann.eth")}`);
        const versions = page.getByRole("region", { name: "History" }).getByRole("listitem");
        await versions.first().waitFor();
        const texts = (await versions.allInnerTexts()).map((text) => text.replace(/\s+/g, " "));
        const [, alice, bob] = anvil.accounts;
        expect(texts[0]).toMatch(`Registry.Transfer changed Chain 31337, block ${transfer.blockNumber}, log 0`);
        expect(texts[0]).toMatch(new RegExp(`${transfer.transactionHash} owner_id: ${alice} → ${bob}$`));
        expect(texts[1]).toMatch(`name: ann.${hidden("eth")} → ann.eth`);
        expect(texts.at(-1)).toMatch("Registry.NewOwner created");
        expect(faults).toEqual([]);
      } finally {
        await browser.close();
      }
    });
  });

  describe("a handler that reads the clock", () => {
    test("stops the indexer, which names the line", async () => {
      await reveal("bob.eth", 0);
      const { code, output } = await envio.exited;
      const line = HANDLERS.split("\n").findIndex((text) => text.includes("new Date()")) + 1;
      expect(output).toMatch(new RegExp(`src/handlers/names.ts:${line}:\\d+: .*new Date\\(\\) uses the clock`));
      expect(code).toBe(1);
    });
  });
});
