import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "@jest/globals";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { describeWithBrowser, type OpenPage, openPage, startBrowser } from "../support/browser.js";
import { type Envio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder, writeFiles } from "../support/folders.js";
import { compile } from "../support/solc.js";
import { eventually } from "../support/wait.js";
import { MARKET_SCHEMA, MARKET_SOURCE, marketProject, UNLISTABLE } from "./market.fixture.js";

const MAX_UINT = 2n ** 256n - 1n;
const MARKUP = '<script>alert(1)</script><img src="http://127.0.0.1:1/x" onerror="alert(2)">';
const [GOLD, SCRIPT, FORMULA] = ["1", "2", "3"].map((digit) => `0x${digit.repeat(40)}`);
const SECRET = "a secret of our own";

// The cases share one chain and one `envio dev`, and the later ones change them.
describeWithBrowser("the console under envio dev", () => {
  let anvil: Anvil;
  let market: Awaited<ReturnType<Anvil["deploy"]>>;
  let folder: string;
  let envio: Envio;
  let origin: string;
  let browser: Browser;
  let opened: OpenPage[];
  let page: Page;

  beforeAll(async () => {
    anvil = await startAnvil();
    market = await anvil.deploy(compile(MARKET_SOURCE).Market!);
    await market.write("list", [GOLD, "Gold", MAX_UINT]);
    await market.write("list", [SCRIPT, MARKUP, 1000n]);
    await market.write("list", [FORMULA, "=1+1", 7n]);
    await market.write("trade", [GOLD, 5n, 70n]);
    await market.write("trade", [FORMULA, -(2n ** 255n), 60n]);
    folder = tempFolder(marketProject(anvil, market.address));
    envio = startEnvio(folder, ["dev"]);
    browser = await startBrowser();
    origin = new URL(await envio.apiUrl()).origin;
    await eventually(async () => expect((await envio.query("{ Trade { id } }")).Trade).toHaveLength(130));
  });

  afterAll(async () => {
    await browser?.close();
    await stopAllEnvio();
    await anvil?.stop();
    removeFolders();
  });

  beforeEach(() => void (opened = []));

  afterEach(async () => {
    for (const { page, requests, faults } of opened) {
      await page.close();
      expect(faults).toEqual([]);
      expect(new Set(requests.map(({ url }) => new URL(url).host))).toEqual(new Set([new URL(origin).host]));
    }
  });

  async function open(search: string, options?: BrowserContextOptions) {
    const tab = await openPage(browser, options);
    opened.push(tab);
    page = tab.page;
    await page.goto(`${origin}/console${search}`);
    return tab;
  }

  const link = (name: string | RegExp) => page.getByRole("link", { name, exact: true });
  const button = (name: string | RegExp) => page.getByRole("button", { name, exact: true });
  const cells = (column: string) => page.locator(`td[data-column="${column}"]`);
  const detail = () => page.getByRole("complementary", { name: "Row detail" });
  const see = (text: string | RegExp, within: Page | Locator = page) => within.getByText(text).first().waitFor();
  const until = (check: () => Promise<unknown>) => eventually(check, 30_000);
  const expectColumn = (column: string, values: string[]) =>
    until(async () => expect((await cells(column).allInnerTexts()).slice(0, values.length)).toEqual(values));
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  async function exported(format: string) {
    await button("Export").click();
    const [download] = await Promise.all([page.waitForEvent("download"), button(format).click()]);
    await press("Escape");
    return readFileSync(await download.path(), "utf8");
  }

  test("it lists entities with counts, and text from the chain stays text", async () => {
    await open("");
    await link("Token 3").waitFor();
    await link("Trade 130").waitFor();
    await expectColumn("name", ["Gold", MARKUP, "=1+1"]);
    await cells("name").nth(1).click();
    await see(MARKUP, detail());
    expect(await page.locator("#root script, #root img").count()).toBe(0);

    await expectColumn("supply", ["78 digits 115,792,089,…", "1,000", "7"]);
    await cells("supply").first().click();
    await see(String(MAX_UINT), detail());
  });

  test("it sorts, filters and pages, all in the URL", async () => {
    await open("?table=Trade");
    await see("1–50 of 130 rows");
    await link("number Int").click();
    await expectColumn("number", ["130", "129"]);

    await button("Add filter").click();
    await page.getByLabel("Column", { exact: true }).selectOption("amount");
    await page.getByLabel("Operator").selectOption("gt");
    await page.getByLabel("Value").fill("lots");
    await button("Apply").click();
    await see("amount takes a whole number.");
    await page.getByLabel("Value").fill("0");
    await button("Apply").click();
    await see("1–50 of 70 rows");
    await button("Next page").click();
    await expectColumn("number", ["20", "19"]);
    expect(page.url()).toBe(`${origin}/console?table=Trade&where=amount.gt.0&sort=-number&page=2`);

    await page.reload();
    await see("51–70 of 70 rows");
    await page.goBack();
    await expectColumn("number", ["70", "69"]);
    await page.goBack();
    await expectColumn("number", ["130", "129"]);
  });

  test("it follows a relation both ways", async () => {
    await open("?table=Trade&sort=-number");
    await cells("token_id").first().getByRole("link").click();
    await see("=1+1", detail());
    await detail().getByRole("link", { name: "trades" }).click();
    await see("1–50 of 60 rows");
    await expectColumn("number", ["71", "72"]);
  });

  test("it exports the whole filtered view, with every digit and no formula", async () => {
    await open("?table=Token&sort=supply");
    const [heading, formula, , gold] = (await exported("CSV")).split("\r\n");
    expect([heading, formula, gold]).toEqual([
      "\ufeffid,name,supply",
      `${FORMULA},'=1+1,7`,
      `${GOLD},Gold,${MAX_UINT}`,
    ]);

    await page.goto(`${origin}/console?table=Trade&where=side.eq.SELL`);
    const lines = (await exported("CSV")).trim().split("\r\n").slice(1);
    expect(lines.map((line) => line.split(",")[4])).toEqual(Array(60).fill(String(-(2n ** 255n))));
    const rows = JSON.parse(await exported("JSON"));
    expect(rows).toHaveLength(60);
    expect(rows[59]).toMatchObject({ number: 130, amount: String(-(2n ** 255n)) });
  });

  test("a bad URL says what is wrong", async () => {
    await open("?table=Trade&where=gone.eq.1&where=number.lt.3&sort=nope&page=x&row=none");
    await see("Trade has no column gone. Trade cannot be sorted by nope.");
    await see("2 rows");
    await see("No such row", detail());
    await page.goto(`${origin}/console?table=Trade&page=99`);
    await see("Past the last page");
    await page.goto(`${origin}/console?table=${encodeURIComponent(MARKUP)}`);
    await see(`no table named ${MARKUP}`);
  });

  test("it works by keyboard alone", async () => {
    await open("", { permissions: ["clipboard-read"] });
    await link("Trade 130").waitFor();
    await press("/", "t", "r", "Enter");
    await see("1–50 of 130 rows");
    await press("]");
    await expectColumn("number", ["51"]);
    await press("g", "ArrowRight", "Control+c");
    expect(await page.evaluate("navigator.clipboard.readText()")).toBe(GOLD);

    await press("ArrowRight", "f", "7", "Enter");
    await see("1 row");
    await press("g", "Space");
    await see("0007", detail());
    await press("Escape", "ArrowLeft", "Enter");
    await see("Gold", detail());

    await press("?");
    await page.getByRole("dialog", { name: "Keyboard shortcuts" }).waitFor();
    await press("Escape", "3");
    await see("Following the head");
  });

  test("the API tab opens on a query that works, and takes a view as a query", async () => {
    const { requests } = await open("?table=Token&where=supply.lt.10");
    await expectColumn("name", ["=1+1"]);
    const scripts = () => requests.filter(({ url }) => url.endsWith(".js")).length;
    const scriptsWithoutEditor = scripts();

    await link("API").click();
    const result = page.locator(".result-window");
    await see("Trade_by_pk", page.locator(".explorer"));
    await button(/^Execute query/).click();
    await see('"name": "Gold"', result);
    expect(scripts()).toBeGreaterThan(scriptsWithoutEditor);
    await button("admin").click();
    await see("Trade_aggregate", page.locator(".explorer"));
    await button("Open settings dialog").click();
    await see("Clear storage", page.getByRole("dialog"));
    await press("Escape");

    await link("Data").click();
    await link("Open as query").click();
    await see('where: {supply: {_lt: "10"}}');
    await button(/^Execute query/).click();
    await see('"name": "=1+1"', result);
    expect(await result.innerText()).not.toContain("Gold");
    await button("FirstRows").waitFor();

    await page.locator(".graphiql-query-editor .CodeMirror").click();
    await press("Escape", "Tab");
    expect(await page.locator(":focus").getAttribute("aria-label")).toMatch(/^Execute query/);
  });

  test("it follows the system's theme until told otherwise, and fits a phone", async () => {
    await open("?table=Trade", { colorScheme: "dark", viewport: { width: 360, height: 700 } });
    const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    await expectColumn("number", ["1"]);
    const dark = await background();
    await button("Switch to the light theme").click();
    await page.reload();
    await expectColumn("number", ["1"]);
    expect(await background()).not.toBe(dark);

    for (const [tab, text] of Object.entries({ Status: "Chain 31337", API: "FirstRows", Data: "Add filter" })) {
      await link(tab).click();
      await see(text);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    }

    await link("API").click();
    await button("Show Explorer").click();
    await see("Trade_by_pk", page.locator(".explorer"));
    const tools = (await page.locator(".graphiql-editor-tools").boundingBox())!;
    const response = (await page.locator(".graphiql-response").boundingBox())!;
    expect(response.y).toBeGreaterThanOrEqual(tools.y + tools.height);
    expect(response.height).toBeGreaterThan(100);
  });

  test("a new block arrives in the grid, the counts, a subscription and the status", async () => {
    await open("?tab=api");
    const apiPage = page;
    await see("Trade_by_pk", page.locator(".explorer"));
    await page.locator(".graphiql-query-editor .CodeMirror").click();
    await press("Control+a");
    await page.keyboard.insertText("subscription Latest { Trade(order_by: {number: desc}, limit: 1) { number } }");
    await button("Latest").waitFor();
    await press("Control+Enter");
    await see('"number": 130');

    await open("?table=Trade&sort=-number");
    await expectColumn("number", ["130"]);
    const { blockNumber } = await market.write("trade", [SCRIPT, 9n, 1n]);
    await expectColumn("number", ["131", "130"]);
    await link("Trade 131").waitFor();
    await see('"number": 131', apiPage);

    await button("Live").click();
    await market.write("trade", [SCRIPT, 9n, 1n]);
    await link("Trade 132").waitFor();
    await expectColumn("number", ["131"]);
    await button("Paused").click();
    await expectColumn("number", ["132"]);

    await link(`Indexer: Block ${blockNumber + 1n}`).click();
    await see(/Events\s*135/, page.getByRole("region", { name: "Chain 31337" }));
    await page.getByRole("img", { name: /The peak is (?!0\.$)/ }).waitFor();
  });

  test("it follows a change of schema, and shows a handler's error", async () => {
    await open("?table=Token");
    await link("Trade 132").waitFor();
    const schema = `${MARKET_SCHEMA.replace("name: String!", "name: String!\n  note: String")}\ntype Pool { id: ID! }`;
    writeFiles(folder, { "schema.graphql": schema });
    await link("Pool 0").waitFor();
    await expectColumn("note", ["null", "null", "null"]);

    await link("Status").click();
    await market.write("list", [GOLD, UNLISTABLE, 0n]);
    await see("<b>cannot be listed</b>", page.getByRole("region", { name: "Last error" }));
  });

  test("it outlives the server, and asks for a secret that is not the default", async () => {
    const { requests } = await open("?table=Token");
    await link("Token 3").waitFor();
    await envio.stop();
    await see("The server does not answer");
    envio = startEnvio(folder, ["dev"], {
      HASURA_EXTERNAL_PORT: new URL(origin).port,
      HASURA_GRAPHQL_ADMIN_SECRET: SECRET,
      ENVIO_HASURA_RESPONSE_LIMIT: "20",
    });
    await button("Unlock row counts").waitFor();
    await link("Trade").click();
    await see("Rows 1–20");
    await button("Next page").click();
    await expectColumn("number", ["21"]);
    for (const url of new Set(requests.filter(({ url }) => url.startsWith("http")).map(({ url }) => url))) {
      expect(await (await fetch(url)).text()).not.toContain(SECRET);
    }

    await link("Status").click();
    await page.getByLabel("Admin secret").fill("wrong");
    await press("Enter");
    await see("That is not the admin secret.");
    await page.getByLabel("Admin secret").fill(SECRET);
    await press("Enter");
    await see("Chain 31337");
    await page.goto(`${origin}/console`);
    await link("Trade 132").waitFor();
    await button("Forget the secret").click();
    await link("Trade").waitFor();
  });
});
