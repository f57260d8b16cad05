import { SluiceError } from "../../runtime/model/errors.js";
import type { Deployment } from "../../runtime/store/deployment.js";
import { VersionMoved } from "../../runtime/store/prepare-store.js";
import { readVersions, type Slot, type Version } from "../../runtime/store/versions/versions.js";
import type { Place, Placed } from "./place-project.js";

/** One spell of indexing a version where it is. */
export type Stay = {
  readonly slot: Slot;
  readonly schemaName: string;
  /** The version's id. Undefined until its tables exist. */
  readonly version: () => string | undefined;
  /** Call it with the stored deployment, once that is known. */
  readonly found: (deployment: Deployment) => void;
  readonly isFirst: boolean;
  readonly signal: AbortSignal;
};

export type FollowOptions = Place & {
  readonly exitAtEnd: boolean;
  readonly signal: AbortSignal;
  /** While another version is live, this is told of its tables. */
  readonly serve: (live: Deployment) => void;
};

/** Indexes a version in whichever schema it is, through take-overs and rollbacks, until `index` has no more to do. */
export async function followVersion(
  options: FollowOptions,
  placed: Placed,
  index: (stay: Stay) => Promise<void>,
): Promise<void> {
  const { database, schemaName, signal } = options;
  let own = placed.own;
  let id = own?.id;
  let finishing: Promise<void> | undefined;
  for (let isFirst = true; !signal.aborted; isFirst = false) {
    const slot = own?.slot ?? "live";
    const stay = (until: AbortSignal): Promise<void> =>
      index({
        slot,
        schemaName: own?.schemaName ?? schemaName,
        version: () => id,
        found: (deployment) => (id ??= deployment.version),
        isFirst,
        signal: until,
      });
    let failure: { readonly error: unknown } | undefined;
    try {
      if (own === undefined || slot === "live") {
        await stay(signal);
        return await (signal.aborted ? undefined : finishing);
      }
      const aside = await (await import("./stay-aside.js")).stayAside(options, own, stay);
      if (!aside.hasMoved) return;
      finishing = aside.finishing;
    } catch (error) {
      failure = { error };
    }

    // A query that meets tables as they move can fail in any way.
    const versions = await readVersions(database.pool, schemaName).catch((error: unknown) => {
      throw failure?.error ?? error;
    });
    const now: Version | undefined = Object.values(versions).find((version) => version.id === id);
    const hasMoved = id !== undefined && (now?.slot !== slot || (own !== undefined && now.since !== own.since));
    if (failure !== undefined && !hasMoved && !(failure.error instanceof VersionMoved)) throw failure.error;
    own = now;
    if (own !== undefined) continue;
    if (versions.live === undefined || options.exitAtEnd) {
      throw new SluiceError("Another process has dropped the tables that this one was indexing.");
    }
    return (await import("./stay-aside.js")).serveOnly(options);
  }
}
