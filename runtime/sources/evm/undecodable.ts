import type { Logger } from "../../model/logger.js";
import type { Built } from "./build-items.js";

const WARNINGS = 20;

/** Counts and logs the logs and calls that were skipped. Anyone can make them, so the warnings are bounded. */
export class Undecodable {
  count = 0;
  readonly #chainId: number;
  readonly #logger: Logger;

  constructor(chainId: number, logger: Logger) {
    this.#chainId = chainId;
    this.#logger = logger;
  }

  report(undecodable: Built["undecodable"]): void {
    for (const { log, target, reason } of undecodable) {
      const place = `block ${log.blockNumber}, log ${log.logIndex}, from ${log.address}`;
      const event = `${target.subscription.contract}.${target.event.name}`;
      this.skip(`a log that does not fit ${event} (${place}): ${reason}`);
    }
  }

  skip(what: string): void {
    const count = ++this.count;
    const more = count === WARNINGS ? " Further ones are logged at debug level." : "";
    this.#logger[count <= WARNINGS ? "warn" : "debug"](`Chain ${this.#chainId}: skipped ${what}.${more}`);
  }
}
