import type { Place } from "../../dialects/v3/ecosystems/ecosystem-api.js";
import {
  type ContractMember,
  findContract,
  hasPalletItem,
  requireMember,
} from "../../dialects/v3/ecosystems/substrate/names.js";
import { SluiceError } from "../../model/errors.js";
import type { EvmEvent } from "../../model/evm.js";
import { type Fields, readOptions, show } from "../../model/values.js";
import { createAddressFormat } from "../../sources/evm/address.js";
import { createEventDecoder } from "../../sources/evm/event-decoder.js";
import { dispatchOf } from "../../sources/substrate/blocks/nested-calls.js";
import { SELECTOR_LENGTH } from "../../sources/substrate/contracts/contract-decoder.js";
import { inkAbiOf } from "../../sources/substrate/contracts/ink-abi.js";
import { KnownRuntimes } from "../../sources/substrate/metadata/known-runtimes.js";
import type { AnyCall, Block, Dispatch, Extrinsic } from "../../sources/substrate/payloads.js";
import { keccak } from "../../sources/substrate/plain-keccak.js";
import { accountBytes, canonicalAddress, createAccountFormat } from "../../sources/substrate/scale/addresses.js";
import type { FormatAccount } from "../../sources/substrate/scale/decode.js";
import type { ScaleType } from "../../sources/substrate/scale/types.js";
import { withZeros } from "../../sources/substrate/scale/zero.js";
import type { Filterable, Selects } from "../../sources/substrate/selects.js";
import type { ContractSettings, SubstrateSettings } from "../../sources/substrate/settings.js";
import { defaultParams, withDefaults } from "../evm/default-values.js";

type Setting = Place<SubstrateSettings> & { readonly block: Block; readonly index: number; readonly what: string };

type Made = Pick<Selects, "kind" | "pallet" | "name"> & {
  readonly contract?: string;
  readonly payload: Filterable & Fields;
};

const ZERO_HASH = `0x${"00".repeat(32)}`;
const ZERO_ADDRESS = `0x${"00".repeat(20)}`;
const OUTCOMES = ["succeeded", "failed", "undone", "skipped", "unknown"] as const;

/** What a handler would get for an entry of `simulate`. What it leaves out is zero, false or empty. */
export function simulatedPayload(entry: Fields, setting: Setting): Made {
  return new Simulation(entry, setting).make();
}

class Simulation {
  readonly #entry: Fields;
  readonly #setting: Setting;
  readonly #format: FormatAccount;

  constructor(entry: Fields, setting: Setting) {
    const { ss58Prefix, addressFormat } = setting.chain.source.own;
    this.#entry = entry;
    this.#setting = setting;
    this.#format = createAccountFormat(ss58Prefix, createAddressFormat(addressFormat, keccak));
  }

  make(): Made {
    const { pallet, contract, event, extrinsic } = this.#entry;
    const { chain, block } = this.#setting;
    if (contract !== undefined) return this.#ofContract();
    if (pallet !== undefined) return this.#ofPallet(event === undefined ? "call" : "event");
    if (extrinsic !== undefined) {
      const payload = { chainId: chain.id, ...this.#extrinsic(), block };
      return { kind: "extrinsic", pallet: payload.call.pallet, name: payload.call.name, payload };
    }
    const roots = { stateRoot: ZERO_HASH, extrinsicsRoot: ZERO_HASH };
    return { kind: "block", payload: { chainId: chain.id, ...block, ...roots, extrinsicCount: 0, eventCount: 0 } };
  }

  #ofPallet(kind: "event" | "call"): Made {
    const { chain, block, index, what } = this.#setting;
    const [pallet, name] = [String(this.#entry.pallet), String(this.#entry[kind])];
    const given = this.#entry[kind === "event" ? "params" : "args"];
    const keys = Object.keys(given ?? {});
    // Of the shapes that it has had, the newest with the fields that were given.
    const shapes = hasPalletItem(kind, pallet, name, this.#setting) ? KnownRuntimes.of(chain).files : [];
    const fitting = shapes.find(({ metadata }) => {
      const fields = metadata.named[kind].get(`${pallet}.${name}`)?.type.fields;
      return fields !== undefined && keys.every((key) => fields.some((field) => field.name === key));
    });
    const type = fitting?.metadata.named[kind].get(`${pallet}.${name}`)?.type;
    if (type === undefined) {
      throw new SluiceError(
        `${what} fits no shape of the ${kind} ${pallet}.${name} on chain ${chain.id}: ${show(given)}.`,
      );
    }
    const [values, head] = [this.#filled(type, given), { chainId: chain.id, pallet, name, block }];
    if (kind === "event") {
      const extrinsic = this.#entry.extrinsic === undefined ? undefined : this.#extrinsic();
      return { kind, pallet, name, payload: { ...head, index, params: values, topics: [], extrinsic } };
    }
    const extrinsic = this.#extrinsic({ pallet, name, args: values });
    return { kind, pallet, name, payload: { ...head, args: values, ...this.#dispatch(extrinsic), extrinsic } };
  }

  #ofContract(): Made {
    const entry = this.#entry;
    const { project, chain, block, index, what } = this.#setting;
    const contract = findContract(entry.contract, project, chain);
    const listed = chain.contracts.find((one) => one.contract === contract?.name)?.addresses[0];
    const address = this.#address(entry.srcAddress ?? entry.address ?? listed);
    if (contract === undefined) throw new SluiceError(`${what} names a contract that is not on chain ${chain.id}.`);
    if (address === undefined)
      throw new SluiceError(`${what} needs an address, as the config has none for ${contract.name}.`);
    const extrinsic = this.#extrinsic();
    const dispatch = this.#dispatch(extrinsic);
    const { sender } = dispatch;
    const head = { chainId: chain.id, contractName: contract.name, block, extrinsic };
    const transaction = { hash: extrinsic.hash, from: sender ?? ZERO_ADDRESS, to: address };
    const onEvm = (members: object): object => (contract.kind === "evm" ? members : {});

    if (entry.event !== undefined) {
      const { name, values } = this.#member(contract, "event", entry.event, entry.params);
      const own = { eventName: name, srcAddress: address, index, params: values, sender };
      return {
        kind: "contract-event",
        name,
        contract: contract.name,
        payload: { ...head, ...own, ...onEvm({ logIndex: index, transaction }) },
      };
    }
    const isInstantiation = entry.instantiation !== undefined;
    const written = entry.instantiation ?? entry.call;
    const member =
      written === undefined
        ? undefined
        : this.#member(contract, isInstantiation ? "constructor" : "call", written, entry.args);
    const data = String(entry.data ?? member?.selector ?? "0x");
    const decoded = { isDecoded: member !== undefined, callName: member?.name, ...(member && { args: member.values }) };
    if (isInstantiation) {
      const own = { address, index, sender: sender ?? address, codeHash: String(entry.codeHash ?? ZERO_HASH), data };
      return { kind: "instantiation", contract: contract.name, payload: { ...head, ...own, ...decoded } };
    }
    const own = { address, value: entry.value ?? 0n, selector: data.slice(0, SELECTOR_LENGTH), data };
    const payload = { ...head, ...own, ...decoded, ...dispatch, ...onEvm({ transaction }) };
    return { kind: "contract-call", name: member?.name, contract: contract.name, payload };
  }

  #member(
    contract: ContractSettings,
    member: ContractMember,
    written: unknown,
    given: unknown,
  ): { name: string; values: Fields; selector?: string | undefined } {
    const name = requireMember(contract, member, written);
    const what = `${contract.name}.${name} in ${this.#setting.what}`;
    if (contract.kind === "evm") {
      const item = (member === "event" ? contract.events : contract.functions).find(
        (one) => one.name === name,
      ) as EvmEvent;
      const zeros = defaultParams(item, { text: "", address: ZERO_ADDRESS });
      const values = withDefaults(zeros, readOptions(structuredClone(given), what, item.paramNames));
      const { topic0 } = createEventDecoder(item, { keccak, formatAddress: this.#format });
      return { name, values, selector: topic0?.slice(0, SELECTOR_LENGTH) };
    }
    const { events, messages, constructors } = inkAbiOf(contract);
    const item = { event: events, call: messages, constructor: constructors }[member].find(
      ({ label }) => label === name,
    );
    const values = item
      ? this.#filled(
          item.type,
          readOptions(
            given,
            what,
            item.type.fields.map((field) => field.name),
          ),
        )
      : {};
    return { name, values, selector: item && "selector" in item ? item.selector : undefined };
  }

  /** A copy, as payloads are frozen. */
  #filled(type: ScaleType, given: unknown): Fields {
    return withZeros(type, structuredClone(given), this.#format) as Fields;
  }

  #address(written: unknown): string | undefined {
    if (written === undefined) return undefined;
    const bytes = accountBytes(canonicalAddress(written, this.#setting.chain.source.own.ss58Prefix));
    return this.#format(bytes?.toString("hex") ?? "");
  }

  #extrinsic(call: AnyCall = { pallet: "System", name: "remark", args: { remark: "0x" } }): Extrinsic {
    const { index, what } = this.#setting;
    const blank = {
      index,
      hash: ZERO_HASH,
      signer: undefined,
      call,
      success: true,
      error: undefined,
      fee: undefined,
      weight: undefined,
      events: [],
    };
    const given = readOptions(structuredClone(this.#entry.extrinsic), `"extrinsic" of ${what}`, Object.keys(blank));
    return { ...blank, ...given, signer: this.#address(given.signer ?? this.#entry.sender) };
  }

  #dispatch({ signer, success, error }: Extrinsic): Dispatch {
    const { outcome: written = success ? "succeeded" : "failed" } = this.#entry;
    const outcome = OUTCOMES.find((one) => one === written);
    if (outcome === undefined)
      throw new SluiceError(`"outcome" must be one of ${OUTCOMES.join(", ")}, not ${show(written)}.`);
    const sender = this.#address(this.#entry.sender) ?? signer;
    return dispatchOf([], sender === undefined ? { type: "None" } : { type: "Signed", value: sender }, outcome, error);
  }
}
