import type { Handler } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { Chain, Project } from "../../model/project.js";

/** What one call in a handler module adds to a chain: nothing, where it does not apply there. */
export type Binding = (project: Project, chain: Chain) => Handler | undefined;

export type Registration = {
  readonly bind: Binding;
  /** Its stack leads to the call, for mistakes that show only when it is bound. */
  readonly origin: Error;
};

// Handler modules register as a side effect of loading, so this state belongs to the process.
const registrations: Registration[] = [];
let isClosed = false;
let current: Project | undefined;
let fallback: (() => Project) | undefined;

export function register(bind: Binding): void {
  if (isClosed) {
    throw new SluiceError("A handler was registered after the handler modules had loaded, so it would never run.", {
      hint: "Register handlers at the top level of a module.",
    });
  }
  registrations.push({ bind, origin: new Error() });
}

export function openRegistry(project: Project): void {
  if (current !== undefined) throw new Error("Handlers are loaded once per process.");
  current = project;
}

export function closeRegistry(): readonly Registration[] {
  isClosed = true;
  return registrations;
}

/** For tests, where modules load at any time: those registered since the last call. */
export function takeRegistrations(): Registration[] {
  return registrations.splice(0);
}

/** For tests, where no command has read the project by the time a handler module asks for it. */
export function fallBackOnProject(read: () => Project): void {
  fallback = read;
}

/** The project whose handlers this process runs. */
export function currentProject(what: string): Project {
  const project = openProject();
  if (project !== undefined) return project;
  throw new SluiceError(`${what} is known only under "envio start" and "envio dev", and in tests.`);
}

/** Undefined in tests. */
export function indexedProject(): Project | undefined {
  return current;
}

export function openProject(): Project | undefined {
  return current ?? fallback?.();
}

/** Prepares something once for each project. */
export function perProject<Prepared>(prepare: (project: Project) => Prepared): (project: Project) => Prepared {
  const prepared = new WeakMap<Project, Prepared>();
  return (project) => {
    const value = prepared.get(project) ?? prepare(project);
    prepared.set(project, value);
    return value;
  };
}

/** For dialects in which an event has at most one callback of a kind. */
export function refuseRepeat(seen: Set<string>, event: string, kind: string): void {
  if (seen.has(kind)) throw new SluiceError(`${event} already has a ${kind}.`, { hint: "Merge the two into one." });
  seen.add(kind);
}
