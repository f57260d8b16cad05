import { AddressBook } from "../engine/feed/address-book.js";
import { selectAll } from "../engine/feed/selection.js";
import type { Handler } from "../engine/handler.js";
import { SluiceError } from "../model/errors.js";
import type { Chain } from "../model/project.js";
import type { Source } from "../sources/source.js";
import type { Registration } from "../store/store.js";
import { realTime } from "./real-time.js";
import { subscriptionsOf } from "./run-engine.js";

export type RealChain = {
  readonly chain: Chain;
  readonly source: Source;
  readonly handlers: readonly Handler[];
  readonly registrations: readonly Registration[];
};

/** An indexer waits for its providers for ever. A test has to end. */
const GIVE_UP_MS = 10_000;
const CHECK_MS = 250;

/** Aborts the controller once the source has had no answer for a while. Ends when the controller is aborted. */
export async function giveUpWhenStalled(source: Source, controller: AbortController): Promise<void> {
  for (let stalledMs = 0; !controller.signal.aborted;) {
    await realTime.sleep(CHECK_MS, controller.signal).catch(() => {});
    const { waitingFor } = source.status();
    stalledMs = waitingFor === undefined ? 0 : stalledMs + CHECK_MS;
    if (stalledMs < GIVE_UP_MS) continue;
    const hint = 'A block range is read from the real chain. With "simulate", a test needs no network.';
    controller.abort(new SluiceError(`Gave up after ${GIVE_UP_MS / 1000} s. ${waitingFor}`, { hint }));
  }
}

/** The last block to process: `endBlock`, or else the first with an event, or else the head. */
export async function findLastBlock(
  { chain, source, handlers, registrations }: RealChain,
  fromBlock: number,
  endBlock: number | undefined,
  signal: AbortSignal,
): Promise<number> {
  const head = await source.connect(signal);
  if (endBlock !== undefined) {
    if (endBlock <= head.number) return endBlock;
    throw new SluiceError(`"endBlock" of chain ${chain.id} is ${endBlock}, but its head is block ${head.number}.`);
  }
  const book = new AddressBook({ ...chain, startBlock: fromBlock }, registrations);
  const subscriptions = subscriptionsOf(handlers);
  const selection = selectAll(subscriptions, (contract) => book.snapshot(contract));
  const lastBlock = Math.min(head.number, chain.endBlock ?? Infinity);
  for (let next = fromBlock; next <= lastBlock;) {
    const toBlock = Math.min(next + source.pace(next).spanBlocks - 1, lastBlock);
    const page = await source.read({ fromBlock: next, toBlock, finalBlock: lastBlock, selection }, signal);
    if (page.kind === "moved") return next - 1;
    if (page.items[0] !== undefined) return page.items[0].blockNumber;
    next = page.toBlock + 1;
  }
  return lastBlock;
}
