import { inspect } from "node:util";
import type { Logger } from "../../model/logger.js";
import { ApiError, errorResponse } from "../api-error.js";
import type { Executor, Outcome } from "../executor.js";
import type { GraphqlRequest } from "../graphql/request.js";
import type { Limits } from "../limits.js";
import type { LiveQueries } from "../live/live-queries.js";
import type { Plan } from "../planner.js";
import type { Roles } from "./roles.js";

/** What both transports work with. */
export type Service = {
  readonly limits: Limits;
  readonly roles: Roles;
  readonly executor: Executor;
  readonly live: LiveQueries;
  readonly logger: Logger;
  /** Against the tables that are served right now. */
  plan(role: string, request: GraphqlRequest): Plan;
  /** Runs the request's plan. If its tables were replaced meanwhile, it is planned again for the new ones. */
  answer(role: string, request: GraphqlRequest, plan: Plan): Promise<Outcome>;
};

export function responseOf(outcome: Outcome): string {
  return outcome instanceof ApiError ? errorResponse(outcome) : `{"data":${outcome.data}}`;
}

/** What a client is told of a failure. A fault of ours goes to the log instead. */
export function toApiError(error: unknown, logger: Logger): ApiError {
  if (error instanceof ApiError) return error;
  logger.error(`The GraphQL server failed unexpectedly. Please report this:\n${inspect(error)}`);
  return new ApiError("unexpected", "internal error");
}
