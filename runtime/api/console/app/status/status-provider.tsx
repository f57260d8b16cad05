import { createContext, type ReactNode, use, useEffect, useState } from "react";
import { messageOf } from "../../../../model/errors.js";
import { abortable, sleep } from "../server/follow.js";
import { useSession } from "../server/session.js";
import { requestStatus } from "../server/use-access.js";
import { addSample, type Sample } from "./throughput.js";

const POLL_MS = 1_000;

type StatusHistory = { readonly samples: readonly Sample[]; readonly error?: string };

const NONE: StatusHistory = { samples: [] };
const StatusContext = createContext(NONE);

export function useStatusHistory(): StatusHistory {
  return use(StatusContext);
}

/** It samples on every tab, so that the chart has a past by the time it is opened. */
export function StatusProvider({ children }: { readonly children: ReactNode }): ReactNode {
  const { access } = useSession();
  const [history, setHistory] = useState(NONE);

  useEffect(() => {
    const { secret } = access;
    if (secret === undefined) return setHistory(NONE);
    return abortable(async (signal) => {
      while (!signal.aborted) {
        try {
          const response = await requestStatus(secret, signal);
          // The server has come back with another secret.
          if (response.status === 401) return access.lock();
          const body = await response.json();
          if (!response.ok) throw new Error(body.error);
          const sample = { time: Date.now(), status: body };
          setHistory(({ samples }) => ({ samples: addSample(samples, sample) }));
        } catch (error) {
          if (!signal.aborted) setHistory(({ samples }) => ({ samples, error: messageOf(error) }));
        }
        await sleep(POLL_MS, signal);
      }
    });
  }, [access]);

  return <StatusContext value={history}>{children}</StatusContext>;
}
