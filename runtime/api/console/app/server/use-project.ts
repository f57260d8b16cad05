import { useEffect, useState } from "react";
import type { ProjectOutline } from "../../project-outline.js";
import { abortable, sleep } from "./follow.js";

const POLL_MS = 1_500;

/** The project, as the same object for as long as it does not change, and whether the server answers. */
export function useProject(): { readonly project: ProjectOutline | undefined; readonly online: boolean } {
  const [project, setProject] = useState<ProjectOutline>();
  const [online, setOnline] = useState(true);
  useEffect(
    () =>
      abortable(async (signal) => {
        while (!signal.aborted) {
          const next = await readProject(signal).catch(() => undefined);
          setOnline(next !== undefined);
          if (next) setProject((last) => (last?.version === next.version ? last : next));
          await sleep(POLL_MS, signal);
        }
      }),
    [],
  );
  return { project, online };
}

async function readProject(signal: AbortSignal): Promise<ProjectOutline | undefined> {
  const response = await fetch("console/project", { signal });
  return response.ok ? response.json() : undefined;
}
