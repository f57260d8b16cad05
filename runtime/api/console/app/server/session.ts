import { createContext, use } from "react";
import type { ProjectOutline } from "../../project-outline.js";
import type { Commits } from "./commits.js";
import type { Access } from "./use-access.js";

export type Session = {
  readonly project: ProjectOutline;
  readonly access: Access;
  readonly online: boolean;
  readonly commits: Commits;
};

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = use(SessionContext);
  if (session === undefined) throw new Error("This component needs a SessionContext above it.");
  return session;
}
