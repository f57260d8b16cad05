import type { Clock } from "../model/clock.js";
import { Throttle } from "../sources/rpc/throttle.js";
import { Downloader, type Miss, type Request } from "./download.js";
import { failure, type MetadataFailure, type MetadataReason } from "./failure.js";
import type { Network } from "./network.js";
import type { Document } from "./parse-document.js";
import { GATEWAY_VARIABLES, MAX_CONCURRENCY, type Settings } from "./settings.js";
import type { Location } from "./uri.js";

/** At each place, for each document. */
const TRIES = 8;
const TRIES_PER_TIMEOUT = 4;
const FIRST_BACKOFF_MS = 100;
const MAX_BACKOFF_MS = 1_000;
const MAX_RATE_LIMIT_WAIT_MS = 30_000;
/** A host that has failed this often in a row is asked last, for a while. */
const FAILURES_TO_REST = 20;
const REST_MS = 30_000;
/** Where places disagree, the first of these is the reason. */
const TELLING: readonly MetadataReason[] = ["unavailable", "invalid", "not-found", "refused"];

type Host = { readonly throttle: Throttle; users: number; failuresInARow: number; restsUntil: number };

type Place = { readonly request: Request; triesLeft: number; miss?: Miss };

const never = (): AbortSignal => new AbortController().signal;

/** Asks each place that may have a document, in turn and in rounds, and bounds the requests in flight. */
export class Fetcher {
  readonly #settings: Settings;
  readonly #clock: Clock;
  readonly #downloader: Downloader;
  readonly #hosts = new Map<string, Host>();
  readonly #all = new Throttle(MAX_CONCURRENCY, MAX_CONCURRENCY);

  constructor(settings: Settings, network: Network, clock: Clock) {
    this.#settings = settings;
    this.#clock = clock;
    this.#downloader = new Downloader(settings, network);
  }

  async fetch(location: Location): Promise<Document | MetadataFailure> {
    const places = this.#requestsFor(location).map((request): Place => ({ request, triesLeft: TRIES }));
    if (places.length === 0 && location.content !== undefined) {
      return failure("no-gateway", `Set ${GATEWAY_VARIABLES[location.content.protocol]} to the URL of a gateway.`);
    }
    for (let round = 0, open = places; open.length > 0; round++, open = open.filter((one) => one.triesLeft > 0)) {
      const backoffMs = Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** (round - 1));
      if (round > 0) await this.#clock.sleep(backoffMs * (0.5 + this.#clock.random() / 2));
      for (const place of open) {
        const answer = await this.#ask(place.request, round === 0 && open.length > 1);
        if (answer === undefined) continue;
        if ("json" in answer) return answer;
        if (answer.reason === "too-large") return answer;
        place.miss = answer;
        place.triesLeft -= answer.passing === undefined ? TRIES : answer.passing === "timeout" ? TRIES_PER_TIMEOUT : 1;
      }
    }
    const misses = places.flatMap(({ miss }) => miss ?? []);
    const reason = TELLING.find((one) => misses.some((miss) => miss.reason === one)) ?? "unavailable";
    return failure(reason, misses.map(({ message }) => message).join(" "));
  }

  #requestsFor({ content, url }: Location): Request[] {
    const own = url === undefined ? [] : [{ url }];
    if (content === undefined) return own;
    const [root] = content.path.split("/");
    const throughGateways = this.#settings.gateways[content.protocol].map((gateway) => ({
      url: new URL(gateway.base + content.path),
      via: { gateway, within: `${gateway.base}${root}/` },
    }));
    return [...throughGateways, ...own];
  }

  /** Undefined if the host was passed over. That is decided when its turn comes, since a whole batch queues at once. */
  async #ask(request: Request, mayPassOver: boolean): Promise<Document | Miss | undefined> {
    const { origin } = request.url;
    const { concurrency } = this.#settings;
    let host = this.#hosts.get(origin);
    host ??= { throttle: new Throttle(concurrency, concurrency), users: 0, failuresInARow: 0, restsUntil: 0 };
    this.#hosts.set(origin, host);
    host.users++;
    const answer = await host.throttle.run(
      async () => (mayPassOver && this.#clock.now() < host.restsUntil ? undefined : this.#try(request, host)),
      never(),
    );
    // Strangers can name any number of hosts, so only gateways are remembered.
    if (--host.users === 0 && request.via === undefined) this.#hosts.delete(origin);
    return answer;
  }

  async #try(request: Request, host: Host): Promise<Document | Miss> {
    const answer = await this.#all.run(() => this.#downloader.get(request), never());
    if ("json" in answer || answer.passing === undefined) {
      [host.failuresInARow, host.restsUntil] = [0, 0];
      host.throttle.speedUp();
      return answer;
    }
    if (++host.failuresInARow >= FAILURES_TO_REST) host.restsUntil = this.#clock.now() + REST_MS;
    if (answer.passing === "rate-limit") {
      host.throttle.slowDown();
      // It keeps its turn meanwhile, so that the requests behind it wait too.
      await this.#clock.sleep(Math.min(answer.retryAfterMs ?? MAX_BACKOFF_MS, MAX_RATE_LIMIT_WAIT_MS));
    }
    return answer;
  }
}
