import { chainsOf } from "../../../../model/ecosystem.js";
import { SluiceError } from "../../../../model/errors.js";
import { listNames } from "../../../../model/names.js";
import type { Project } from "../../../../model/project.js";
import { show } from "../../../../model/values.js";
import { inkAbiOf } from "../../../../sources/substrate/contracts/ink-abi.js";
import { KnownRuntimes } from "../../../../sources/substrate/metadata/known-runtimes.js";
import type { ContractSettings, SubstrateChain, SubstrateSettings } from "../../../../sources/substrate/settings.js";

export type ContractMember = "event" | "call" | "constructor";

const allChains = (project: Project): SubstrateChain[] => chainsOf<SubstrateSettings>(project, "substrate");

/** Whether a saved runtime of the chain has the pallet, and its item if one is named. Throws if no chain's has. */
export function hasPalletItem(
  kind: "event" | "call",
  pallet: unknown,
  name: unknown,
  { project, chain }: { readonly project: Project; readonly chain: SubstrateChain },
): boolean {
  const start = `${String(pallet)}.`;
  const has = (one: SubstrateChain): boolean =>
    KnownRuntimes.of(one).hasAny(kind, (full) =>
      name === undefined ? full.startsWith(start) : full === start + String(name),
    );
  if (has(chain)) return true;
  if (allChains(project).some(has)) return false;

  const all = [...new Set(allChains(project).flatMap((one) => KnownRuntimes.of(one).names(kind)))];
  const own = all.filter((full) => full.startsWith(start)).map((full) => full.slice(start.length));
  if (own.length > 0) {
    throw new SluiceError(`In the saved metadata, ${String(pallet)} has no ${kind} ${show(name)}.`, {
      hint: listNames("It has", own),
    });
  }
  const pallets = [...new Set(all.map((full) => full.slice(0, full.indexOf("."))))];
  throw new SluiceError(`The saved metadata has no pallet ${show(pallet)} with ${kind}s.`, {
    hint: listNames("It has", pallets),
  });
}

/** Undefined if only another chain has it. */
export function findContract(name: unknown, project: Project, chain: SubstrateChain): ContractSettings | undefined {
  const all = allChains(project).flatMap(({ source }) => source.own.contracts.map((one) => one.name));
  if (all.some((one) => one === name)) return chain.source.own.contracts.find((one) => one.name === name);
  throw new SluiceError(`No Substrate chain in the config has a contract ${show(name)}.`, {
    hint: listNames("They have", [...new Set(all)]),
  });
}

export function requireMember(contract: ContractSettings, member: ContractMember, name: unknown): string {
  const names = memberNames(contract, member);
  if (typeof name === "string" && names.includes(name)) return name;
  throw new SluiceError(`${contract.name} has no ${member} ${show(name)}.`, { hint: listNames("It has", names) });
}

function memberNames(contract: ContractSettings, member: ContractMember): string[] {
  if (contract.kind === "evm")
    return { event: contract.events, call: contract.functions, constructor: [] }[member].map(({ name }) => name);
  const { events, messages, constructors } = inkAbiOf(contract);
  return { event: events, call: messages, constructor: constructors }[member].map(({ label }) => label);
}
