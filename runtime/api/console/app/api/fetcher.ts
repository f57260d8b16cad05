import { type ExecutionResult, getOperationAST, GraphQLError, OperationTypeNode, parse } from "graphql";
import type { GraphiQLProps } from "graphiql";
import { messageOf } from "../../../../model/errors.js";
import { type Headers, post, socketClient } from "../server/graphql.js";

type Request = Parameters<GraphiQLProps["fetcher"]>[0];

/** Subscriptions go over a WebSocket, and the rest over HTTP. Headers from GraphiQL's editor win over `baseHeaders`. */
export function createFetcher(baseHeaders: Headers, signal: AbortSignal): GraphiQLProps["fetcher"] {
  return (request, options) => {
    const typed = Object.entries(options?.headers ?? {}).map(([name, value]) => [name.toLowerCase(), String(value)]);
    const headers: Headers = { ...baseHeaders, ...Object.fromEntries(typed) };
    return isSubscription(request) ? subscribe(request, headers, signal) : post(request, headers);
  };
}

function isSubscription({ query, operationName }: Request): boolean {
  try {
    return getOperationAST(parse(query), operationName)?.operation === OperationTypeNode.SUBSCRIPTION;
  } catch {
    // The server words the syntax error.
    return false;
  }
}

/** Not a generator, whose `return` would wait for the next result before it unsubscribed. */
function subscribe(request: Request, headers: Headers, signal: AbortSignal): AsyncIterableIterator<ExecutionResult> {
  const results = socketClient(headers).iterate(request);
  const stop = async (): Promise<IteratorResult<ExecutionResult>> => {
    await results.return?.();
    return { done: true, value: undefined };
  };
  signal.addEventListener("abort", () => void stop());
  return {
    async next() {
      const step = await results.next().catch((error: unknown) => {
        throw Array.isArray(error) ? error : new Error(describeFailure(error));
      });
      if (step.done) return step;
      const { data, errors } = step.value;
      return {
        value: { data, errors: errors?.map(({ message, extensions }) => new GraphQLError(message, { extensions })) },
      };
    },
    return: stop,
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

function describeFailure(error: unknown): string {
  if (error instanceof CloseEvent) return `The connection closed (${error.code}). ${error.reason}`.trim();
  return error instanceof Event ? "The server does not answer." : messageOf(error);
}
