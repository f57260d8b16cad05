import {
  VaultContract_Opened_loader,
  VaultContract_registerDepositHandler,
  VaultContract_registerDepositLoadEntities,
} from "../generated/src/Handlers.gen";
import { saverEntity } from "../generated/src/Types.gen";
import { ethAddressToStringLower } from "../generated/src/bindings/Ethers.gen";

VaultContract_registerDepositLoadEntities(({ event, context }) => {
  context.saver.depositorLoad(ethAddressToStringLower(event.params.from), { loaders: { loadBranch: true } });
});

VaultContract_registerDepositHandler(({ event, context }) => {
  const saver: saverEntity | undefined = context.saver.depositor();
  if (saver === undefined) {
    context.branch.insert({ id: event.srcAddress });
    context.saver.insert({ id: event.params.from.toLowerCase(), total: event.params.amount, branch: event.srcAddress });
  } else {
    context.log.info(context.saver.getBranch(saver).id);
    context.saver.update({ ...saver, nickname: null, total: saver.total + event.params.amount });
  }
});

VaultContract_Opened_loader(({ event, context }) => context.contractRegistration.addVault(event.params.vault));
