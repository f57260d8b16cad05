import { createHash } from "node:crypto";
import { Random } from "./random.js";
import { addressOf, type ChainPlan, type EventName, type Scenario } from "./scenario.js";

export type Log = {
  readonly event: EventName;
  readonly address: string;
  readonly from: string;
  readonly to: string;
  readonly value: number;
  readonly transactionIndex: number;
  readonly logIndex: number;
};

export type Block = {
  readonly number: number;
  readonly hash: string;
  readonly parentHash: string;
  readonly timestamp: number;
  readonly logs: readonly Log[];
  readonly minedAt: number;
};

/** The chain as it was from some moment on. Blocks are by height, with undefined at a null round. */
export type Version = {
  readonly since: number;
  readonly blocks: readonly (Block | undefined)[];
  readonly finalBlock: number;
};

const GENESIS_SECONDS = 1_699_990_000;

export function hashOf(...parts: readonly (string | number)[]): string {
  return `0x${createHash("sha256").update(parts.join("/")).digest("hex")}`;
}

/** One chain's true history, with every version that it has had. */
export class Chain {
  readonly plan: ChainPlan;
  readonly versions: Version[] = [];
  readonly #scenario: Scenario;
  readonly #clock: { readonly now: number };
  #forks = 0;
  /** Once it is set, new blocks have no logs and are no earlier than this. */
  #quietFrom: number | undefined;

  constructor(scenario: Scenario, plan: ChainPlan, clock: { readonly now: number }) {
    this.plan = plan;
    this.#scenario = scenario;
    this.#clock = clock;
    this.#grow([], plan.history);
  }

  get current(): Version {
    return this.versions.at(-1) ?? { since: 0, blocks: [], finalBlock: 0 };
  }

  get head(): number {
    return this.current.blocks.length - 1;
  }

  mine(count: number): void {
    this.#grow(this.current.blocks, count);
  }

  /** Drops up to that many blocks, but no final one. */
  fork(drop: number, count: number): void {
    const lowest = Math.max(this.head - drop, this.current.finalBlock);
    this.replaceAbove(
      this.current.blocks.findIndex((block, number) => number >= lowest && block !== undefined),
      count,
    );
  }

  replaceAbove(ancestor: number, count: number): void {
    this.#forks++;
    this.#grow(this.current.blocks.slice(0, ancestor + 1), count);
  }

  goQuiet(timestamp: number): void {
    this.#quietFrom = timestamp;
  }

  #grow(kept: Version["blocks"], count: number): void {
    const blocks = [...kept];
    for (let left = count; left > 0; left--) {
      const number = blocks.length;
      const random = new Random(this.#scenario.seed, "block", this.plan.id, this.#forks, number);
      const parent = blocks.findLast((block) => block !== undefined);
      const isNull = this.plan.nullRounds && parent !== undefined && left > 1 && random.chance(0.3);
      blocks.push(isNull ? undefined : this.#block(number, parent, random));
    }
    const finalBlock = Math.max(this.current.finalBlock, blocks.length - 1 - this.plan.depth);
    this.versions.push({ since: this.#clock.now, blocks, finalBlock });
  }

  #block(number: number, parent: Block | undefined, random: Random): Block {
    const { id, mostLogs, mostSeconds } = this.plan;
    const address = (): string => addressOf(random.int(0, this.#scenario.addresses - 1));
    const isEmpty = this.#quietFrom !== undefined || random.chance(0.25);
    const timestamp = (parent?.timestamp ?? GENESIS_SECONDS) + random.int(0, mostSeconds);
    return {
      number,
      hash: hashOf(id, this.#forks, number),
      parentHash: parent?.hash ?? hashOf("before genesis"),
      timestamp: Math.max(timestamp, this.#quietFrom ?? 0),
      minedAt: this.#clock.now,
      logs: random.list(0, isEmpty ? 0 : mostLogs, (logIndex) => ({
        event: random.chance(0.35) ? "Created" : "Moved",
        address: address(),
        from: address(),
        to: address(),
        value: random.int(0, 9_999),
        transactionIndex: logIndex >> 1,
        logIndex,
      })),
    };
  }
}
