import type { Contract, Project, Trigger } from "../../../model/project.js";
import { rulesOf } from "../../catalog.js";
import { moduleNames } from "./syntax.js";

/** What a dialect adds to the types of the schema. Its `codegen/rescript.ts` exports `bindings(project)`. */
export type Bindings = {
  readonly types: readonly string[];
  /** The registration functions. They reach the types through `T'`. */
  readonly handlers: readonly string[];
  /** A row may leave out its nullable fields. */
  readonly omitsNulls?: boolean;
  /** Where an event's types are, within `Types`. */
  eventModule(contract: Named<Contract>, event: Named<Trigger>): string;
};

export type Named<Thing> = Thing & { readonly module: string };

export type NamedContract = Named<Contract> & { readonly events: readonly Named<Trigger>[] };

export const OWN_MODULES =
  "Enums Entities Context Block Transaction SingleOrMultiple MockDb Addresses TestIndexer".split(" ");

/** Without a `generated` package, these share one file with the contracts. */
const IN_INDEXER = "Address BigInt BigDecimal Ethers Envio Handlers TestHelpers".split(" ");

/** The module that `indexer` and `createTestIndexer` come from. */
export const homeOf = ({ dialect }: Project): string => (rulesOf(dialect).hasPackage ? "generated" : "envio");

/** Contracts and their events, each with the name of its module. */
export function namedContracts({ contracts, dialect }: Project): NamedContract[] {
  const contractName = moduleNames([...OWN_MODULES, ...(rulesOf(dialect).hasPackage ? [] : IN_INDEXER)]);
  return contracts.map((contract) => {
    const eventName = moduleNames(OWN_MODULES);
    const events = contract.triggers.map((trigger) => ({ ...trigger, module: eventName(trigger.name) }));
    return { ...contract, module: contractName(contract.name), events };
  });
}
