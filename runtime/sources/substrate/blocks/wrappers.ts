import type { Codec } from "../codec.js";
import type { Metadata } from "../metadata/metadata.js";
import type { AnyCall, AnyEvent, Fields, Origin, Outcome } from "../payloads.js";
import { accountBytes } from "../scale/addresses.js";
import { fromHex, isHex, ScaleError } from "../scale/cursor.js";
import { compact, littleEndian } from "../scale/encode.js";
import { memberOf } from "../scale/types.js";
import { accountOf } from "./extrinsic-head.js";

/** `error` is as the runtime has it. */
export type Verdict = { readonly outcome: Outcome; readonly error?: unknown };

/** The events by which wrappers report on their calls, taken from the last to the first. */
export type Reports = {
  /** Undefined if the next is none of these, or may be another call's. */
  take(...names: string[]): AnyEvent | undefined;
  /** The one that `take` would look at. */
  readonly next: AnyEvent | undefined;
};

export type WrapperTools = { readonly metadata: Metadata; readonly codec: Codec };

/** A call that dispatches others. */
export type Wrapper = {
  calls(args: Fields): unknown[];
  origin(args: Fields, own: Origin, tools: WrapperTools): Origin;
  /**
   * For a wrapper that succeeded. The function is asked about each of its calls, from the last to the first. `origin`
   * is theirs.
   */
  judge(reports: Reports, tools: WrapperTools, origin: Origin): (place: number) => Verdict;
};

const SUCCEEDED: Verdict = { outcome: "succeeded" };
const SKIPPED: Verdict = { outcome: "skipped" };
const UNKNOWN: Verdict = { outcome: "unknown" };

const REPORTS = new Set(
  `ItemCompleted ItemFailed BatchCompleted BatchCompletedWithErrors BatchInterrupted DispatchedAs IfElseMainSuccess
  IfElseFallbackCalled ProxyExecuted NewMultisig MultisigApproval MultisigExecuted Sudid SudoAsDone`.split(/\s+/),
);

export const isReport = ({ pallet, name }: AnyEvent): boolean =>
  REPORTS.has(name) && /^(Utility|Proxy|Multisig|Sudo)$/.test(pallet);

/** Old events have no names for their parameters, but the order has stayed. */
const paramOf = (event: AnyEvent, position: number): unknown => Object.values(event.params).at(position);

/** The last parameter is a `Result`, or in old runtimes a bool. */
function resultIn(event: AnyEvent | undefined): Verdict {
  if (event === undefined) return UNKNOWN;
  const result = paramOf(event, -1);
  if (result === true || memberOf(result, "type") === "Ok") return SUCCEEDED;
  return { outcome: "failed", error: memberOf(result, "value") };
}

function always(verdict: Verdict): () => Verdict {
  return () => verdict;
}

function reportedBy(name: string): Wrapper["judge"] {
  return (reports) => always(resultIn(reports.take(name)));
}

/** `isAtomic`: had a call failed, the batch would have. */
function judgeBatch(isAtomic: boolean): Wrapper["judge"] {
  return (reports, { metadata }) => {
    const end = reports.take("BatchCompleted", "BatchCompletedWithErrors", "BatchInterrupted");
    const stop = end?.name === "BatchInterrupted" ? Number(paramOf(end, 0)) : Infinity;
    const isCertain = isAtomic || (end !== undefined && end.name !== "BatchCompletedWithErrors");
    const reportsItems = metadata.named.event.has("Utility.ItemCompleted");
    return (place) => {
      if (end !== undefined && place >= stop)
        return place > stop ? SKIPPED : { outcome: "failed", error: paramOf(end, 1) };
      const item = reportsItems ? reports.take("ItemCompleted", ...(isCertain ? [] : ["ItemFailed"])) : undefined;
      if (isCertain || item?.name === "ItemCompleted") return SUCCEEDED;
      return item === undefined ? UNKNOWN : { outcome: "failed", error: paramOf(item, 0) };
    };
  };
}

const judgeMultisig: Wrapper["judge"] = (reports) => {
  const event = reports.take("MultisigExecuted", "MultisigApproval", "NewMultisig");
  return always(event === undefined || event.name === "MultisigExecuted" ? resultIn(event) : SKIPPED);
};

/** It fails with its call. Runtimes since mid-2025 report on it too, which only the event's multisig shows. */
const judgeThresholdOne: Wrapper["judge"] = (reports, _, origin) => {
  const { next } = reports;
  const isOwn = next?.name === "MultisigExecuted" && origin.type === "Signed" && paramOf(next, 2) === origin.value;
  if (isOwn) reports.take(next.name);
  return always(SUCCEEDED);
};

const judgeIfElse: Wrapper["judge"] = (reports) => {
  const event = reports.take("IfElseMainSuccess", "IfElseFallbackCalled");
  if (event === undefined) return always(UNKNOWN);
  if (event.name === "IfElseMainSuccess") return (place) => (place === 0 ? SUCCEEDED : SKIPPED);
  return (place) => (place === 0 ? { outcome: "failed", error: paramOf(event, 0) } : SUCCEEDED);
};

export function originOf(address: unknown): Origin {
  const account = accountOf(address);
  return account === undefined ? { type: "Other", value: address } : { type: "Signed", value: account };
}

/** The account that the utility and multisig pallets make from a seed, which starts with the caller's own account. */
function derived(own: Origin, { codec }: WrapperTools, seed: (account: Buffer) => Buffer[]): Origin {
  const account = own.type === "Signed" ? accountBytes(own.value) : undefined;
  if (account === undefined) return { type: "Other", value: undefined };
  const entropy = codec.hashes["blake2-256"](Buffer.concat([Buffer.from("modlpy/utilisuba"), ...seed(account)]));
  return { type: "Signed", value: codec.formatAccount(entropy.toString("hex", 0, account.length)) };
}

const u16 = (value: unknown): Buffer => littleEndian(BigInt(Number(value)), 2);

const multisigOrigin: Wrapper["origin"] = ({ otherSignatories, threshold = 1 }, own, tools) =>
  derived(own, tools, (account) => {
    const all = [account, ...[otherSignatories].flat().flatMap((other) => accountBytes(other) ?? [])];
    return [compact(all.length), ...all.sort(Buffer.compare), u16(threshold)];
  });

const givenOrigin: Wrapper["origin"] = ({ asOrigin }) => {
  const system = /^system$/i.test(String(memberOf(asOrigin, "type"))) ? memberOf(asOrigin, "value") : undefined;
  const type = memberOf(system, "type");
  if (type === "Root" || type === "None") return { type };
  return type === "Signed" ? originOf(memberOf(system, "value")) : { type: "Other", value: asOrigin };
};

const one: Wrapper["calls"] = (args) => [args.call ?? args.proposal];
const many: Wrapper["calls"] = ({ calls }) => [calls].flat();
const sameOrigin: Wrapper["origin"] = (_, own) => own;
const root: Wrapper["origin"] = () => ({ type: "Root" });
/** Such a wrapper fails with its call. */
const passesOn: Wrapper["judge"] = () => always(SUCCEEDED);

const proxy: Wrapper = { calls: one, origin: ({ real }) => originOf(real), judge: reportedBy("ProxyExecuted") };
const sudo: Wrapper = { calls: one, origin: root, judge: reportedBy("Sudid") };
const multisig: Wrapper = { calls: one, origin: multisigOrigin, judge: judgeMultisig };
const approval: Wrapper = { ...multisig, calls: () => [] };
const derivative: Wrapper = {
  calls: one,
  origin: ({ index }, own, tools) => derived(own, tools, (account) => [account, u16(index)]),
  judge: passesOn,
};

const WRAPPERS = new Map<string, Wrapper>([
  ["Utility.batch", { calls: many, origin: sameOrigin, judge: judgeBatch(false) }],
  ["Utility.force_batch", { calls: many, origin: sameOrigin, judge: judgeBatch(false) }],
  ["Utility.batch_all", { calls: many, origin: sameOrigin, judge: judgeBatch(true) }],
  ["Utility.if_else", { calls: ({ main, fallback }) => [main, fallback], origin: sameOrigin, judge: judgeIfElse }],
  ["Utility.as_derivative", derivative],
  ["Utility.as_sub", derivative],
  ["Utility.as_limited_sub", derivative],
  ["Utility.with_weight", { calls: one, origin: root, judge: passesOn }],
  ["Utility.dispatch_as", { calls: one, origin: givenOrigin, judge: reportedBy("DispatchedAs") }],
  ["Utility.dispatch_as_fallible", { calls: one, origin: givenOrigin, judge: reportedBy("DispatchedAs") }],
  ["Utility.as_multi", multisig],
  ["Utility.approve_as_multi", approval],
  ["Multisig.as_multi", multisig],
  ["Multisig.approve_as_multi", approval],
  ["Multisig.as_multi_threshold_1", { ...multisig, judge: judgeThresholdOne }],
  ["Proxy.proxy", proxy],
  ["Proxy.proxy_announced", proxy],
  ["Sudo.sudo", sudo],
  ["Sudo.sudo_unchecked_weight", sudo],
  ["Sudo.sudo_as", { calls: one, origin: ({ who }) => originOf(who), judge: reportedBy("SudoAsDone") }],
]);

export function wrapperOf({ pallet, name }: Pick<AnyCall, "pallet" | "name">): Wrapper | undefined {
  return WRAPPERS.get(`${pallet}.${name}`);
}

/** Multisigs used to take their call as bytes. Bytes that are no call were never dispatched. */
export function asCall(value: unknown, { metadata, codec }: WrapperTools): AnyCall | undefined {
  try {
    const call = isHex(value) ? codec.decoders.whole(metadata.call, fromHex(value)) : value;
    return typeof memberOf(call, "pallet") === "string" ? (call as AnyCall) : undefined;
  } catch (error) {
    if (error instanceof ScaleError) return undefined;
    throw error;
  }
}
