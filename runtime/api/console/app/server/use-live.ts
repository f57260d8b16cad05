import { useEffect, useState, useSyncExternalStore } from "react";
import { messageOf } from "../../../../model/errors.js";
import type { Json } from "../../../exact-json.js";
import { abortable, follow, type Pace } from "./follow.js";
import { queryRoot } from "./graphql.js";
import { useSession } from "./session.js";

export type Live = {
  /** The latest answer, which belongs to an earlier query while `isLoading`. */
  readonly value: Json | undefined;
  /** The answer before that, to the same query. */
  readonly previous: Json | undefined;
  readonly error: string | undefined;
  readonly isLoading: boolean;
};

type State = Omit<Partial<Live>, "isLoading"> & { readonly query?: string };

/** A query's root field, read again after commits. While `paused`, a query is read until it has been answered once. */
export function useLive(query: string | undefined, pace: Pace, paused: boolean): Live {
  const { project, access, commits } = useSession();
  const rewinds = useRewinds();
  const [state, setState] = useState<State>({});
  const isIdle = paused && state.query === query && state.value !== undefined;

  useEffect(() => {
    if (query === undefined || isIdle) return;
    return abortable((signal) => {
      async function read(query: string): Promise<boolean> {
        const valueIn = (last: State): Json | undefined => (last.query === query ? last.value : undefined);
        try {
          const value = await queryRoot(query, access.secret, signal);
          if (!signal.aborted) setState((last) => ({ query, value, previous: valueIn(last) }));
          return true;
        } catch (error) {
          if (!signal.aborted) setState((last) => ({ query, value: valueIn(last), error: messageOf(error) }));
          return false;
        }
      }
      return follow(() => read(query), commits, pace, signal);
    });
  }, [query, isIdle, pace, access.secret, commits, project, rewinds]);

  const isLoading = state.query !== query;
  return { value: state.value, previous: state.previous, error: isLoading ? undefined : state.error, isLoading };
}

export function useRewinds(): number {
  const { commits } = useSession();
  return useSyncExternalStore(commits.subscribe, () => commits.rewinds);
}
