import type { AbiParameter } from "abitype";
import { type CallFacts, type EvmCall, type EvmTransactions, passesFilters } from "../../../model/evm-calls.js";
import type { FieldSelection } from "../../../model/evm.js";
import type { Subscription } from "../../../model/item.js";
import type { Selected } from "../../source.js";
import { MalformedData } from "../abi-reader.js";
import { type Codec, createEventDecoder, type EventDecoder } from "../event-decoder.js";
import { isActive } from "../selection.js";

/** The triggers for which every block's transactions are read. */
export type Scanning = EvmCall | EvmTransactions;

export type CallDecoder = {
  readonly selector: string;
  /** Takes the whole input. Throws `MalformedData`. */
  params(input: string): Record<string, unknown>;
  /** One output is the value, and several are a list. Undefined where the data does not fit, as with some tokens. */
  result(output: string): unknown;
};

export type Target = Selected<Scanning> & {
  readonly fields: FieldSelection;
  readonly isTraced: boolean;
  /** Set for a call. */
  readonly decoder: CallDecoder | undefined;
};

const SELECTOR_LENGTH = 10;

/** Arguments are laid out as the data of an event that has no indexed parameter, and hashed into a name as it is. */
function createCallDecoder({ abi, paramNames, tuples }: EvmCall, codec: Codec): CallDecoder {
  const decoderOf = (inputs: readonly AbiParameter[], names: readonly string[]): EventDecoder =>
    createEventDecoder({ abi: { type: "event", name: abi.name, inputs }, paramNames: names, tuples }, codec);
  const [inputs, outputs] = [decoderOf(abi.inputs, paramNames), decoderOf(abi.outputs, [])];
  return {
    selector: inputs.topic0?.slice(0, SELECTOR_LENGTH) ?? "",
    params: (input) => inputs.decode([], `0x${input.slice(SELECTOR_LENGTH)}`),
    result(output) {
      try {
        const values = Object.values(outputs.decode([], output));
        return values.length > 1 ? values : values[0];
      } catch (error) {
        if (error instanceof MalformedData) return undefined;
        throw error;
      }
    },
  };
}

/** Gives a function from a selection to its targets. It prepares each decoder once. */
export function createTargeting(codec: Codec): (selection: readonly Selected<Scanning>[]) => Target[] {
  const decoders = new WeakMap<Subscription<Scanning>, CallDecoder>();
  return (selection) =>
    selection.map((selected) => {
      const { subscription } = selected;
      const { trigger, fields = trigger.fields } = subscription;
      if (trigger.kind !== "evm-call") return { ...selected, fields, isTraced: false, decoder: undefined };
      const decoder = decoders.get(subscription) ?? createCallDecoder(trigger, codec);
      decoders.set(subscription, decoder);
      return { ...selected, fields, isTraced: trigger.internal, decoder };
    });
}

export function matches({ subscription, addresses, decoder }: Target, facts: CallFacts, block: number): boolean {
  if (block < subscription.fromBlock) return false;
  if (decoder !== undefined && (facts.to === null || !facts.input.startsWith(decoder.selector))) return false;
  if (!subscription.wildcard && (facts.to === null || !isActive(addresses, facts.to, block))) return false;
  return passesFilters(subscription.filters, facts);
}
