import type { AnyCall, AnyEvent, Dispatch, DispatchError, Extrinsic, Origin } from "../payloads.js";
import { memberOf } from "../scale/types.js";
import { describeError, tagsOf } from "./dispatch-error.js";
import { asCall, isReport, type Reports, type Verdict, wrapperOf, type WrapperTools } from "./wrappers.js";

export type Dispatched = {
  readonly call: AnyCall;
  readonly dispatch: Dispatch;
  /** The index of the first event that it may have emitted. */
  readonly firstEvent: number;
  readonly isWrapper: boolean;
};

/**
 * An extrinsic's call and all that it wraps, each before its own calls.
 *
 * A wrapper reports on its calls in events that follow theirs, so reports and calls are paired from the end. Any other
 * call can emit such events too, as when a collective dispatches a batch. The pairing then does not come out even, and
 * is done again, trusting no report from before a call that might have.
 */
export function nestedCalls(extrinsic: Extrinsic, origin: Origin, tools: WrapperTools): Dispatched[] {
  if (extrinsic.call.pallet === "Ethereum" && extrinsic.call.name === "transact")
    return [transacted(extrinsic, origin)];
  const trusting = new Pairing(extrinsic, tools, false);
  const calls = trusting.run(origin);
  return trusting.isEven ? calls : new Pairing(extrinsic, tools, true).run(origin);
}

class Pairing implements Reports {
  readonly #extrinsic: Extrinsic;
  readonly #tools: WrapperTools;
  readonly #isWary: boolean;
  readonly #found: Dispatched[] = [];
  #reports: AnyEvent[];
  #hasMissed = false;

  constructor(extrinsic: Extrinsic, tools: WrapperTools, isWary: boolean) {
    this.#extrinsic = extrinsic;
    this.#tools = tools;
    this.#isWary = isWary;
    this.#reports = extrinsic.events.filter(isReport);
  }

  get isEven(): boolean {
    return !this.#hasMissed && this.#reports.length === 0;
  }

  get next(): AnyEvent | undefined {
    return this.#reports.at(-1);
  }

  take(...names: string[]): AnyEvent | undefined {
    const event = this.#reports.pop();
    if (event !== undefined && names.includes(event.name)) return event;
    this.#hasMissed = true;
    this.#reports = [];
    return undefined;
  }

  run(origin: Origin): Dispatched[] {
    const { call, success } = this.#extrinsic;
    this.#visit(call, [], origin, { outcome: success ? "succeeded" : "failed" });
    return this.#found.reverse();
  }

  #visit(call: AnyCall, path: readonly number[], origin: Origin, { outcome, error }: Verdict): void {
    const tools = this.#tools;
    const wrapper = wrapperOf(call);
    if (wrapper !== undefined) {
      const inherited: Verdict = { outcome: outcome === "failed" ? "undone" : outcome };
      const innerOrigin = wrapper.origin(call.args, origin, tools);
      const judge = outcome === "succeeded" ? wrapper.judge(this, tools, innerOrigin) : () => inherited;
      for (const [place, value] of [...wrapper.calls(call.args).entries()].reverse()) {
        const [inner, verdict] = [asCall(value, tools), judge(place)];
        if (inner !== undefined) this.#visit(inner, [...path, place], innerOrigin, verdict);
      }
    } else if (this.#isWary && outcome === "succeeded") this.#reports = [];

    const [{ events, error: own }, before] = [this.#extrinsic, this.next];
    const why = path.length === 0 ? own : error === undefined ? undefined : describeError(error, tools.metadata);
    this.#found.push({
      call,
      dispatch: dispatchOf(path, origin, outcome, why),
      firstEvent: before === undefined ? (events[0]?.index ?? 0) : before.index + 1,
      isWrapper: wrapper !== undefined,
    });
  }
}

export function dispatchOf(
  path: readonly number[],
  origin: Origin,
  outcome: Dispatch["outcome"],
  error: DispatchError | undefined,
): Dispatch {
  const sender = origin.type === "Signed" ? origin.value : undefined;
  return { path, origin, sender, outcome, success: outcome === "unknown" ? undefined : outcome === "succeeded", error };
}

export const isExecuted = ({ pallet, name }: Pick<AnyEvent, "pallet" | "name">): boolean =>
  pallet === "Ethereum" && name === "Executed";

/** An Ethereum transaction is an unsigned extrinsic, which succeeds even if the transaction reverts. */
function transacted({ call, events, success, error }: Extrinsic, unsigned: Origin): Dispatched {
  const [from, , , exit] = Object.values(events.findLast(isExecuted)?.params ?? {});
  const origin: Origin = typeof from === "string" ? { type: "Signed", value: from } : unsigned;
  const isReverted = exit !== undefined && memberOf(exit, "type") !== "Succeed";
  const why = isReverted ? { pallet: undefined, name: tagsOf(exit), docs: "" } : error;
  const dispatch = dispatchOf([], origin, success && !isReverted ? "succeeded" : "failed", why);
  return { call, dispatch, firstEvent: events[0]?.index ?? 0, isWrapper: false };
}

/** The account whose call emitted the event, if only one's can have. */
export function senderOf(eventIndex: number, calls: readonly Dispatched[]): string | undefined {
  const ran = calls.filter((one) => !one.isWrapper && one.dispatch.success !== false && one.firstEvent <= eventIndex);
  const senders = new Set(
    ran.filter((one) => one.firstEvent === ran.at(-1)?.firstEvent).map((one) => one.dispatch.sender),
  );
  return senders.size === 1 ? [...senders][0] : undefined;
}
