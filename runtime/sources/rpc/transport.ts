/** Moves bytes, and nothing else: deadlines, retries and parsing are the caller's, so a simulation can replace it. */
export type Transport = {
  /** Rejects if the connection fails, and as soon as the signal aborts. */
  post(request: HttpRequest, signal: AbortSignal): Promise<HttpReply>;
  /** Opens a WebSocket and sends one message. Settles when the socket ends, which the signal brings about. */
  listen(request: SocketRequest, signal: AbortSignal): Promise<void>;
  close(): Promise<void>;
};

export type HttpRequest = {
  /** POST unless given. A GET sends no body. */
  readonly method?: "GET";
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
  readonly maxBytes: number;
};

export type HttpReply = {
  readonly status: number;
  /** Undefined if it passed `maxBytes`. */
  readonly body: Buffer | string | undefined;
  /** The `Retry-After` header. */
  readonly retryAfter?: string | undefined;
  /** The `X-RateLimit-Reset` header, whose meaning differs between providers. */
  readonly rateLimitReset?: string | undefined;
};

export type SocketRequest = {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly message: string;
  readonly onMessage: (text: string) => void;
};
