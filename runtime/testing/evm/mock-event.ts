import { SluiceError } from "../../model/errors.js";
import type { EvmEvent } from "../../model/evm.js";
import { type Fields, isFields, show } from "../../model/values.js";
import { isBlockNumber } from "../block-number.js";
import type { Simulated } from "../simulated-source.js";
import { Addresses } from "./addresses.js";
import { defaultFields, defaultParams, type Placeholders, withDefaults } from "./default-values.js";

export type EventKind = {
  readonly contract: string;
  readonly trigger: EvmEvent;
  /** The first chain that has the contract. */
  readonly chainId: number;
  /** `blockNumber` and `transactionHash`, in place of `block` and `transaction`. */
  readonly isFlat: boolean;
};

const PLACEHOLDERS: Placeholders = { text: "foo", address: Addresses.defaultAddress };

const FLAT_DEFAULTS = {
  blockNumber: 0,
  blockTimestamp: 0,
  blockHash: PLACEHOLDERS.text,
  transactionHash: PLACEHOLDERS.text,
  transactionIndex: 0,
  txOrigin: undefined,
  txTo: undefined,
};

const fieldsOf = (value: unknown): Fields => (isFields(value) ? value : {});

/** An event as its dialect's handlers see it. */
export function createMockEvent({ contract, trigger, chainId, isFlat }: EventKind, written: unknown): Fields {
  if (written !== undefined && !isFields(written)) {
    throw new SluiceError(`${contract}.${trigger.name}.createMockEvent takes an object, not ${show(written)}.`);
  }
  const { mockEventData, ...given } = written ?? {};
  const data = fieldsOf(mockEventData);
  const known = Object.entries(given).filter(([name]) => trigger.paramNames.includes(name));
  const params = withDefaults(defaultParams(trigger, PLACEHOLDERS), Object.fromEntries(known));
  const common = { chainId, srcAddress: PLACEHOLDERS.address, logIndex: 0 };
  const own = { params: trigger.paramNames.length === 0 ? undefined : params };
  if (isFlat) return { ...withDefaults({ ...common, ...FLAT_DEFAULTS }, data), ...own };
  const defaults = defaultFields(trigger.fields, PLACEHOLDERS);
  return {
    ...withDefaults(common, data),
    ...own,
    block: withDefaults(defaults.block, fieldsOf(data.block)),
    transaction: withDefaults(defaults.transaction, fieldsOf(data.transaction)),
  };
}

function nested(event: Fields): Fields {
  const { blockNumber, blockTimestamp, blockHash, transactionHash, transactionIndex, txOrigin, txTo, ...common } =
    event;
  return {
    ...common,
    block: { number: blockNumber, timestamp: blockTimestamp, hash: blockHash },
    transaction: { hash: transactionHash, transactionIndex, from: txOrigin, to: txTo },
  };
}

/** Tests also write events by hand, and change those they have made, so this takes whatever it finds. */
export function simulateMockEvent({ contract, trigger, isFlat }: EventKind, event: Fields): Simulated {
  const payload = isFlat ? nested(event) : event;
  const { number, timestamp } = fieldsOf(payload.block);
  const { transactionIndex } = fieldsOf(payload.transaction);
  return {
    contract,
    trigger: trigger.name,
    blockNumber: isBlockNumber(number) ? number : 0,
    timestamp: Number(timestamp ?? 0),
    transactionIndex: isBlockNumber(transactionIndex) ? transactionIndex : 0,
    index: isBlockNumber(event.logIndex) ? event.logIndex : 0,
    payloadFor: () => ({ contractName: contract, eventName: trigger.name, ...payload }),
  };
}
