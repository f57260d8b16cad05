import { removeFolders } from "../support/folders.js";
import { describeWithPostgres } from "../support/postgres.js";
import { A, ANNOUNCED, B, C, LISTED, MOVED, RUNS, type Stage, startStage } from "./stage.fixture.js";

describeWithPostgres("v0 handlers", () => {
  let stage: Stage;
  beforeAll(async () => void (stage = await startStage()));
  afterAll(() => stage.stop().finally(removeFolders));

  // No version is stated: the register functions show it. Calls are made as ReScript 10 compiles them.
  const project = () => ({
    "config.yaml": `name: v0
version: 1.0.0
networks:
${stage.chain}
    contracts:
      - name: Root
        address: ["${stage.root.address}"]
        handler: handlers.js
        events:
          - name: "${MOVED}"
            requiredEntities: [{ name: Account, labels: [sender, receiver] }, { name: Note, labels: [trail] }]
          - event: "${ANNOUNCED}"
          - event: "${LISTED}"
      - name: Child
        handler: handlers.js
        events:
          - event: "${MOVED}"
            requiredEntities: [{ name: Account, labels: [sender, receiver] }, { name: Note, labels: [trail] }]
`,
    "schema.graphql": `
      type Bank @entity { id: ID! }
      type Account @entity { id: ID!  balance: BigInt!  bank: Bank!  memo: String }
      type Note @entity { id: ID!  text: String! }`,
    "handlers.js": `const Curry = require(${JSON.stringify(require.resolve("rescript/lib/js/curry.js"))});
      const Ethers = require("generated/src/bindings/Ethers.bs.js");
      const { RootContract } = require("generated/src/Handlers.bs.js");
      const flat = require("./generated/src/Handlers.gen");

      function load(event, context) {
        Curry._2(context.account.senderLoad, Ethers.ethAddressToString(event.params.from), { loadBank: true });
        Curry._2(context.account.receiverLoad, event.params.to, {});
        Curry._1(context.note.trailLoad, "trail");
      }
      function add(context, label, id, amount) {
        const row = Curry._1(context.account[label], undefined);
        if (row === undefined) return Curry._1(context.account.insert, { id, balance: amount, bank: "bank" });
        Curry._1(context.account.update, { ...row, balance: Curry._2(Ethers.$$BigInt.add, row.balance, amount) });
      }
      function move(event, context) {
        Curry._1(context.bank.set, { id: "bank" });
        add(context, "sender", event.params.from, -event.params.amount);
        add(context, "receiver", event.params.to, event.params[2]);
        const sender = context.account.sender();
        const text = (context.note.trail()?.text ?? "") + sender.balance + "@" + context.account.getBank(sender).id + " ";
        context.note.set({ id: "trail", text });
      }
      Curry._1(RootContract.registerMovedLoadEntities, load);
      Curry._1(RootContract.registerMovedHandler, move);
      flat.ChildContract_registerMovedLoadEntities(({ event, context }) => load(event, context));
      flat.ChildContract_Moved_handler((args) => move(args.event, args.context));

      RootContract.Announced.loader((event, context) => Curry._1(context.contractRegistration.addChild, event.params.child));
      RootContract.Listed.handler((event, context) => {
        Curry._1(context.log.info, "listed " + event.params.ids + ";");
        Curry._1(context.note.delete, "trail");
      });`,
  });

  test.each([RUNS[0], RUNS[2]])("labels give a row as it is now, %s", async (_name, options) => {
    const { table, output } = await stage.indexAll(project(), options);
    const stamps = { event_chain_id: 31337, db_write_timestamp: expect.any(Date) };
    const eventId = (blocksAfterHalf: number) => String((stage.half + blocksAfterHalf) * 65_536);
    expect(await table("account")).toEqual([
      { id: A, balance: "-12", bank: "bank", memo: null, event_id: eventId(3), ...stamps },
      { id: B, balance: "10", bank: "bank", memo: null, event_id: eventId(2), ...stamps },
      { id: C, balance: "2", bank: "bank", memo: null, event_id: eventId(3), ...stamps },
    ]);
    expect(await table("note")).toMatchObject([{ text: "-10@bank -15@bank 9@bank 7@bank -16@bank 2@bank " }]);
    expect(output.match(/listed [\d,]+;/g)).toEqual(["listed 3,1,2;", "listed 9;"]);
    expect(output).toContain("Note.delete leaves 'trail' in place");
  });
});
