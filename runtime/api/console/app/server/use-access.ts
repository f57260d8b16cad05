import { useEffect, useMemo, useState } from "react";
import { browserStorage } from "../ui/browser-storage.js";
import { abortable, sleep } from "./follow.js";
import { secretHeaders } from "./graphql.js";

export type Access = {
  /** Undefined while the page has only the role `public`. */
  readonly secret: string | undefined;
  /** Gives false if the secret is wrong. */
  unlock(secret: string): Promise<boolean>;
  lock(): void;
};

/** Envio's default, which everybody knows. The server never tells the page its own. */
export const DEFAULT_SECRET = "testing";

const RETRY_MS = 1_000;
const storage = browserStorage(() => sessionStorage, "sluice:");

/** Undefined until the server has said whether it takes the default secret, or the one typed in this browser tab. */
export function useAccess(): Access | undefined {
  const [state, setState] = useState<{ readonly secret: string | undefined }>();
  useEffect(
    () =>
      abortable(async (signal) => {
        while (!signal.aborted) {
          try {
            return setState({ secret: await findSecret() });
          } catch {
            await sleep(RETRY_MS, signal);
          }
        }
      }),
    [],
  );
  return useMemo(
    () =>
      state && {
        secret: state.secret,
        async unlock(secret) {
          if (!(await isAccepted(secret))) return false;
          storage.setItem("secret", secret);
          setState({ secret });
          return true;
        },
        lock() {
          storage.removeItem("secret");
          setState({ secret: undefined });
        },
      },
    [state],
  );
}

export function requestStatus(secret: string, signal?: AbortSignal): Promise<Response> {
  return fetch("console/status", { headers: secretHeaders(secret), signal });
}

async function findSecret(): Promise<string | undefined> {
  for (const secret of [storage.getItem("secret"), DEFAULT_SECRET]) {
    if (secret !== null && (await isAccepted(secret))) return secret;
  }
  return undefined;
}

async function isAccepted(secret: string): Promise<boolean> {
  // A header cannot carry other characters.
  return /^[ -~\u00a0-\u00ff]+$/.test(secret) && (await requestStatus(secret)).status !== 401;
}
