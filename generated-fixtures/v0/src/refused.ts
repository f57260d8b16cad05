import { VaultContract } from "generated/src/Handlers.bs.js";

VaultContract.registerClosedHandler(() => {}); // refused: 'registerClosedHandler' does not exist

VaultContract.registerDepositLoadEntities((event, context) => {
  context.saver.ownerLoad(event.params.from); // refused: 'ownerLoad' does not exist
});

VaultContract.Opened.handler(({ context }) => {
  context.saver.depositor(); // refused: 'depositor' does not exist
  context.saver.get("1"); // refused: 'get' does not exist
  context.branch.insert({ id: "1", event_id: 1n }); // refused: 'event_id' does not exist
});
