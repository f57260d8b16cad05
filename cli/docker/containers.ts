import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { basename } from "node:path";
import type { Environment } from "../../runtime/model/environment.js";
import type { Logger } from "../../runtime/model/logger.js";
import { findCompose } from "./compose.js";
import { readContainerRecord, removeContainerRecord, writeContainerRecord } from "./container-record.js";
import { hasuraOrigin, otherDatabaseVariable, readContainerSettings } from "./container-settings.js";

export type ContainerOptions = { readonly root: string; readonly env: Environment; readonly logger: Logger };

/** Starts PostgreSQL and Hasura, and waits until both are healthy. From then on `withContainers` leads to them. */
export async function startContainers({ root, env, logger }: ContainerOptions): Promise<void> {
  const compose = await findCompose(env, "run `envio dev` without it, on the embedded database and the built-in API");
  const last = readContainerRecord(root);
  const containers = { name: last?.name ?? composeName(root), settings: readContainerSettings(env, last?.settings) };

  // A start that fails half-way leaves containers and a volume, which `down` and `stop` must find.
  if (last === undefined) writeContainerRecord(root, { ...containers, running: false });
  await compose(containers, ["up", "--detach", "--wait"]);
  writeContainerRecord(root, { ...containers, running: true });

  logger.info(`PostgreSQL is up at 127.0.0.1:${containers.settings.pgPort}.`);
  logger.info(`Hasura's console is at ${hasuraOrigin(containers.settings)}/console`);
  const other = otherDatabaseVariable(env);
  if (other !== undefined) logger.warn(`${other} names another database. Unset it to index into these containers.`);
}

/** Removes the project's containers, if it has any, and says whether it had. */
export async function removeContainers(
  { root, env, logger }: ContainerOptions,
  data: "keep-data" | "delete-data",
): Promise<boolean> {
  const record = readContainerRecord(root);
  if (record === undefined) return false;
  // First, so that a project whose Docker is gone for good can return to the embedded database.
  writeContainerRecord(root, { ...record, running: false });
  const compose = await findCompose(env, "the containers were left, and `envio dev` now runs without them");

  if (data === "keep-data") {
    await compose(record, ["down"]);
    logger.info("Removed the containers. Their database is kept; `envio stop` deletes it.");
  } else {
    await compose(record, ["down", "--volumes"]);
    removeContainerRecord(root);
    logger.info("Removed the containers and deleted their database.");
  }
  return true;
}

/** In the few characters that Compose allows, and different for two folders of one name. */
function composeName(root: string): string {
  const path = realpathSync(root);
  const words =
    basename(path)
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return ["sluice", ...words, createHash("sha256").update(path).digest("hex").slice(0, 8)].join("-");
}
