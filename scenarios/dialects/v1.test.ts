import { removeFolders } from "../support/folders.js";
import { describeWithPostgres } from "../support/postgres.js";
import { A, ANNOUNCED, B, C, LISTED, MOVED, RUNS, type Stage, startStage } from "./stage.fixture.js";

describeWithPostgres("v1 handlers", () => {
  let stage: Stage;
  beforeAll(async () => void (stage = await startStage()));
  afterAll(() => stage.stop().finally(removeFolders));

  const project = (handlers: string) => ({
    "config.yaml": `name: v1
compat: 1.3.1
networks:
${stage.chain}
    contracts:
      - name: Root
        address: ${stage.root.address}
        handler: handlers.js
        events:
          - event: "${MOVED}"
            requiredEntities: [{ name: Account, labels: [sender], arrayLabels: [both] }]
          - event: "${ANNOUNCED}"
          - event: "${LISTED}"
          - event: Paused()
            isAsync: true
      - name: Child
        handler: handlers.js
        events: [{ event: "${MOVED}" }]
`,
    "schema.graphql": `
      type Country { id: ID! }
      type Bank { id: ID!  country: Country!  parent: Bank }
      type Account { id: ID!  balance: BigInt!  bank: Bank! }
      type Note { id: ID!  text: String! }`,
    "handlers.js": `const { RootContract, ChildContract_Moved_handler } = require("generated");
      const append = (context, id, text) => context.Note.set({ id, text: (context.Note.get(id)?.text ?? "") + text + ";" });
      ${handlers}`,
  });

  test.each(RUNS)("labels, links and reads that nothing loaded give the same rows %s", async (_name, options) => {
    const { table, notes, output } = await stage.indexAll(
      project(`
        const add = (context, id, row, amount) =>
          context.Account.set({ id, bank_id: "bank", balance: (row?.balance ?? 0n) + amount });

        RootContract.Moved.loader((event, context) => {
          context.Account.senderLoad(event.params.from, { loadBank: { loadCountry: true, loadParent: {} } });
          context.Account.bothLoad([event.params.from, event.params.to]);
        });
        RootContract.Moved.handler(({ event: { params }, context }) => {
          if (params.amount === 10n) {
            context.Country.set({ id: "land" });
            context.Bank.set({ id: "bank", country_id: "land" });
          }
          add(context, params.from, context.Account.sender, -params.amount);
          add(context, params.to, context.Account.both[1], params.amount);
          const { sender, getBank } = context.Account;
          const bank = sender && getBank(sender);
          append(context, "senders", bank ? [sender.balance, context.Bank.getCountry(bank).id, context.Bank.getParent(bank)] : "new");
        });

        const announce = (context, address) => context.contractRegistration.addChild(address);
        RootContract.Announced.loader(({ event, context }) => announce(context, event.params.child));

        ChildContract_Moved_handler(({ event: { params }, context }) => {
          context.log.info("child moved " + params.amount + ";");
          add(context, params.from, context.Account.get(params.from), -params.amount);
          let count = "swallowed";
          try {
            count = context.Note.get("count")?.text ?? "";
          } catch {}
          context.Note.set({ id: "count", text: count + "+" });
          add(context, params.to, context.Account.get(params.to), params.amount);
        });

        RootContract.Listed.handler((event, context) => {
          context.Note.set({ id: "listed", text: event.params.ids.pop() + (context.Note.get("count").text) });
          append(context, "ids", context.Note.get("never " + event.logIndex + event.blockNumber) ?? event.params.ids);
        });

        RootContract.Paused.handlerAsync(async ({ event, context }) => {
          const bank = await context.Account.getBank(await context.Account.get("${C}"));
          context.Note.set({ id: "paused", text: event.params + " " + (await context.Bank.getCountry(bank)).id });
          context.Note.deleteUnsafe("listed");
          context.Note.delete("count");
        });`),
      options,
    );
    expect(await table("Account")).toMatchObject([
      { id: A, balance: "-12" },
      { id: B, balance: "10" },
      { id: C, balance: "2" },
    ]);
    expect(await notes()).toEqual({
      senders: "new;-10,land,;9,land,;-13,land,;",
      count: "++",
      ids: "3,1;;",
      paused: "undefined land",
    });
    expect(output.match(/child moved \d+;/g)).toEqual(["child moved 1;", "child moved 4;"]);
    expect(output).toContain("Note.delete leaves 'count' in place");
  });

  test("the event is flat, and a handler whose rows were loaded runs once", async () => {
    const { notes, output } = await stage.indexAll(
      project(`
        RootContract.Moved.loader(({ event, context }) => context.Account.load(event.params.from, { loaders: { loadBank: { loadCountry: true } } }));
        RootContract.Moved.handler(({ event, context }) => {
          console.log("ran " + event.params.amount + ";");
          const account = context.Account.get(event.params.from);
          if (account) context.Bank.getCountry(context.Account.getBank(account));
          if (event.params.amount !== 10n) return;
          context.Country.set({ id: "land" });
          context.Bank.set({ id: "bank", country_id: "land" });
          context.Account.set({ id: event.params.to, bank_id: "bank", balance: 0n });
          context.Note.set({ id: "event", text: JSON.stringify({ ...event, params: event.txOrigin !== undefined }) });
        });`),
      { restart: true },
    );
    const { blockNumber, blockHash, transactionHash } = stage.first;
    expect(JSON.parse((await notes()).event)).toEqual({
      params: true,
      chainId: 31337,
      srcAddress: stage.root.address,
      logIndex: 0,
      blockNumber: Number(blockNumber),
      blockTimestamp: Number((await stage.anvil.client.getBlock({ blockNumber })).timestamp),
      blockHash,
      transactionHash,
      transactionIndex: 0,
      txOrigin: stage.anvil.accounts[0],
      txTo: stage.root.address,
    });
    expect(output.match(/ran \d+;/g)).toEqual(["ran 10;", "ran 5;", "ran 2;", "ran 3;"]);
  });

  test("a link to a row that does not exist stops the indexer at the user's line", async () => {
    const { code, output } = await stage.index(
      project(`RootContract.Paused.handler(({ context }) => context.Account.getBank({ id: "a", bank_id: "b" }));`),
    );
    expect(output).toMatch(/handlers\.js:3:\d+: .*"bank" of 'a' refers to the Bank 'b', which does not exist/);
    expect(code).toBe(1);
  });

  test("a Float is a numeric column that gives back the very number, and ConfigYAML has the chain's contracts", async () => {
    const files = project(`
      const { contracts } = require("generated/src/ConfigYAML.bs.js").getConfigByChainId(31337);
      RootContract.Moved.handler(({ context }) => {
        context.Share.set({ id: contracts.Root.addresses[0], part: (context.Share.get(contracts.Root.addresses[0])?.part ?? 0) + 0.1 });
      });`);
    const schema = `${files["schema.graphql"]} type Share { id: ID!  part: Float! }`;
    const { table } = await stage.indexAll({ ...files, "schema.graphql": schema }, { restart: true });
    // The driver gives a numeric as text.
    expect(await table("Share")).toMatchObject([{ id: stage.root.address, part: String(0.1 + 0.1 + 0.1 + 0.1) }]);
  });
});
