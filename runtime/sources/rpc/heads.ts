import type { BlockRef } from "../../model/item.js";
import type { Head, SourceTools } from "../source.js";
import { isLoopback } from "./credentials.js";
import type { Endpoint, EndpointSettings } from "./endpoint.js";
import type { Pool, Session } from "./pool.js";
import { withScope } from "./timing.js";

type Header = Pick<BlockRef, "number" | "hash">;
type Polled = EndpointSettings & { readonly pollingIntervalMs?: number };
type Sighting = { readonly header: Header; readonly endpoint: Endpoint };

/** How a kind of node is asked about its head. */
export type HeadProbe = {
  /** `finalized` is "none" from a node that lacks the notion. */
  latest(session: Session, asksFinality: boolean): Promise<{ header: Header; finalized?: number | "none" | undefined }>;
  hashAt(session: Session, number: number): Promise<string | undefined>;
};

const FASTEST_POLL_MS = 100;
const SLOWEST_POLL_MS = 1_000;
const POLLS_PER_BLOCK = 4;
const FINALITY_REFRESH_MS = 4_000;
const FINALITY_RETRY_MS = 60_000;
/** A node that stays on an ancestor of its own former head for this long has been rewound; it is not merely lagging. */
const REWOUND_AFTER_MS = 10_000;
const REMEMBERED_HASHES = 4_096;

/** Follows the chain's head, and tells a node that lags from a chain that has forked. */
export class Heads<Settings extends Polled> {
  readonly #pool: Pool<Settings>;
  readonly #probe: HeadProbe;
  readonly #tools: SourceTools;
  readonly #hashes = new Map<number, string>();
  readonly #sleepers = new Set<() => void>();
  /** The endpoints that have been asked since the last new head. */
  readonly #withoutNews = new Set<Endpoint>();
  #current: (Sighting & { readonly seenAt: number }) | undefined;
  #finalizedBlock: number | undefined;
  #finalityDueAt = 0;
  #lowerSince: number | undefined;
  #secondOpinionAt = 0;
  #blockTimeMs = (POLLS_PER_BLOCK * SLOWEST_POLL_MS) / 2;
  #polledAt = -Infinity;
  #isNudged = false;
  #relaxedUntil = 0;

  constructor(pool: Pool<Settings>, probe: HeadProbe, tools: SourceTools) {
    this.#pool = pool;
    this.#probe = probe;
    this.#tools = tools;
  }

  /** Infinity before the first answer. */
  get number(): number {
    return this.#current?.header.number ?? Infinity;
  }

  /** Blocks that were read from the chain: a lower head is a fork if it contradicts them. */
  remember(blocks: readonly Header[]): void {
    for (const { number, hash } of blocks) this.#hashes.set(number, hash);
    for (const number of this.#hashes.keys()) {
      if (this.#hashes.size <= REMEMBERED_HASHES) break;
      this.#hashes.delete(number);
    }
  }

  /** A subscription has announced a block. Its word is not taken: the head is asked of the node that must serve it. */
  nudge(): void {
    this.#isNudged = true;
    for (const wake of this.#sleepers) wake();
  }

  /** The reader is far behind, and has no use for news of each block. */
  relax(): void {
    this.#relaxedUntil = this.#tools.clock.now() + SLOWEST_POLL_MS;
  }

  async next(known: Head, signal: AbortSignal): Promise<Head> {
    if (this.#current !== undefined && this.#current.header.hash !== known.hash) return this.#head(this.#current);
    for (;;) {
      await this.#pause(signal);
      const head = await this.refresh(signal);
      if (head.hash !== known.hash) return head;
    }
  }

  async refresh(signal: AbortSignal): Promise<Head> {
    const { clock } = this.#tools;
    const before = this.#current;
    this.#isNudged = false;
    this.#polledAt = clock.now();
    // A node can answer promptly and yet have stopped following the chain.
    const quietSince = Math.max(before?.seenAt ?? Infinity, this.#secondOpinionAt);
    const isQuiet = before !== undefined && clock.now() - quietSince > before.endpoint.stallTimeoutMs;
    const avoid = isQuiet ? [...this.#withoutNews] : [];
    const seen = await this.#sight(signal, avoid);
    const isNews = before === undefined || (await this.#supersedes(seen, before, signal));
    this.#withoutNews.add(seen.endpoint);
    // The polls go round the endpoints, until each that answers has been asked.
    if (avoid.includes(seen.endpoint)) this.#secondOpinionAt = clock.now();
    if (avoid.includes(seen.endpoint) || isNews) this.#withoutNews.clear();

    // Another poll may have ended meanwhile.
    const current = this.#current;
    if (current !== undefined && (!isNews || (current !== before && current.header.number >= seen.header.number))) {
      return this.#head(current);
    }
    const gained = seen.header.number - (current?.header.number ?? Infinity);
    if (current !== undefined && gained > 0) {
      const sampleMs = Math.min((clock.now() - current.seenAt) / gained, 2 * POLLS_PER_BLOCK * SLOWEST_POLL_MS);
      this.#blockTimeMs += (sampleMs - this.#blockTimeMs) / 3;
      for (const stuck of avoid) if (stuck !== seen.endpoint && gained > 1) this.#pool.demote(stuck);
    }
    this.#current = { ...seen, seenAt: clock.now() };
    this.#lowerSince = undefined;
    this.remember([seen.header]);
    return this.#head(seen);
  }

  #head({ header: { number, hash } }: Sighting): Head {
    const finalized = this.#finalizedBlock;
    return { number, hash, finalizedBlock: finalized === undefined ? undefined : Math.min(finalized, number) };
  }

  #sight(signal: AbortSignal, avoid: readonly Endpoint[]): Promise<Sighting> {
    const { clock } = this.#tools;
    return this.#pool.run({ live: true, avoid, signal }, async (session) => {
      const asksFinality = clock.now() >= this.#finalityDueAt;
      const { header, finalized } = await this.#probe.latest(session, asksFinality);
      if (typeof finalized === "number") this.#finalizedBlock = finalized;
      if (asksFinality) {
        this.#finalityDueAt = clock.now() + (finalized === "none" ? FINALITY_RETRY_MS : FINALITY_REFRESH_MS);
      }
      return { header, endpoint: session.endpoint };
    });
  }

  async #supersedes(seen: Sighting, before: Sighting, signal: AbortSignal): Promise<boolean> {
    const { number, hash } = seen.header;
    if (number > before.header.number) return true;
    if (hash === before.header.hash) {
      this.#lowerSince = undefined;
      return false;
    }
    const contradicts = number === before.header.number || (this.#hashes.get(number) ?? hash) !== hash;
    if (!contradicts) {
      if (seen.endpoint !== before.endpoint) return false;
      this.#lowerSince ??= this.#tools.clock.now();
      if (this.#tools.clock.now() - this.#lowerSince < REWOUND_AFTER_MS) return false;
    }
    // Behind a balancer, the node that answered may be alone on its fork.
    const { number: height, hash: former } = before.header;
    return (await this.#pool.run({ live: true, signal }, (session) => this.#probe.hashAt(session, height))) !== former;
  }

  async #pause(signal: AbortSignal): Promise<void> {
    const { clock } = this.#tools;
    const waitMs = this.#polledAt + this.#intervalMs() - clock.now();
    if (this.#isNudged || waitMs <= 0) return;
    await withScope([signal], async (scope, wake) => {
      this.#sleepers.add(wake);
      await clock.sleep(waitMs, scope).catch(() => {});
      this.#sleepers.delete(wake);
    });
  }

  #intervalMs(): number {
    const settings = this.#pool.preferred({ live: true })?.settings;
    if (settings?.pollingIntervalMs !== undefined) return settings.pollingIntervalMs;
    if (settings === undefined || this.#tools.clock.now() < this.#relaxedUntil) return SLOWEST_POLL_MS;
    if (isLoopback(settings.url)) return FASTEST_POLL_MS;
    if (settings.ws !== undefined) return SLOWEST_POLL_MS;
    return Math.round(Math.min(SLOWEST_POLL_MS, Math.max(2 * FASTEST_POLL_MS, this.#blockTimeMs / POLLS_PER_BLOCK)));
  }
}
