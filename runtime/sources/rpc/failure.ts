export type FailureKind =
  /** No connection, a gateway's error, or a reply that is not JSON-RPC. */
  | "unavailable"
  | "timeout"
  /** The reply passed our own size cap. */
  | "too-large"
  | "rate-limit"
  | "quota"
  | "unauthorized"
  /** The node has not reached the block. */
  | "behind"
  /** The node says that it has dropped the block. */
  | "pruned"
  /** The node is well past the block, and answers null for it. */
  | "missing"
  /** The node lacks the method, or a field that the project needs. */
  | "unsupported"
  /** Well-formed JSON-RPC whose result cannot be right. */
  | "malformed"
  /** Any other error of the node's. The caller may know what it means. */
  | "rejected";

export type FailureDetails = {
  /** The provider's own words, for matching only: they may hold a key. */
  readonly wording?: string;
  readonly retryAfterMs?: number | undefined;
};

/** One failed try. The message completes a sentence that starts with the host, and holds no key. */
export class RpcFailure extends Error {
  readonly kind: FailureKind;
  readonly retryAfterMs: number | undefined;
  // Private, so that a logger that prints the error's fields leaves it out.
  readonly #wording: string;

  constructor(kind: FailureKind, message: string, { wording = "", retryAfterMs }: FailureDetails = {}) {
    super(message);
    this.kind = kind;
    this.retryAfterMs = retryAfterMs;
    this.#wording = wording;
  }

  match(pattern: RegExp): RegExpExecArray | null {
    return pattern.exec(this.#wording);
  }
}

export function malformed(what: string): RpcFailure {
  return new RpcFailure("malformed", `sent a malformed ${what}`);
}

/** The first match wins. Words come before codes, which providers reuse for unrelated errors. */
const WORDINGS: readonly (readonly [FailureKind, RegExp])[] = [
  ["quota", /monthly|daily (request )?(limit|count)|quota|timeout on the free tier|(out of|insufficient) credits/i],
  ["rate-limit", /rate.?limit|too many requests|per second|\/sec|request rate|request limit|throughput|slow down/i],
  [
    "behind",
    /beyond (the )?current head|after last accepted|unfinalized data|invalid block (range|height)|(header|block) not found|unknown block|less than or equal to the current/i,
  ],
  ["pruned", /pruned|height .*is not available|(lowest|base) height|history .*(unavailable|expired)|ancient block/i],
  ["unsupported", /method .*(not (found|supported|available|allowed)|does not exist)|unsupported method/i],
];

export function classify(status: number, code: unknown, wording: string): FailureKind {
  const worded = WORDINGS.find(([, pattern]) => pattern.test(wording))?.[0];
  if (worded !== undefined) return worded;
  if (status === 402) return "quota";
  if (status === 429 || code === 429) return "rate-limit";
  if (status === 401 || status === 403) return "unauthorized";
  if (code === -32601) return "unsupported";
  // With no JSON-RPC error in it, the reply is a gateway's. Only these statuses can be about the request itself.
  if (code === undefined && status !== 400 && status !== 413) return "unavailable";
  return status > 500 ? "unavailable" : "rejected";
}
