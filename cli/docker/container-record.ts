import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SluiceError } from "../../runtime/model/errors.js";
import type { ContainerSettings } from "./container-settings.js";

/** A project's containers. It lasts as long as their volume, whose credentials were fixed when it was made. */
export type ContainerRecord = {
  /** The compose project. Stored, so that the containers are still found after the folder is moved. */
  readonly name: string;
  readonly running: boolean;
  readonly settings: ContainerSettings;
};

const RECORD = ".envio/containers.json";

export function readContainerRecord(root: string): ContainerRecord | undefined {
  const path = join(root, RECORD);
  if (!existsSync(path)) return undefined;
  try {
    const record: ContainerRecord = JSON.parse(readFileSync(path, "utf8"));
    if (typeof record.name !== "string" || typeof record.settings.pgPort !== "number") throw new Error("Wrong shape");
    return record;
  } catch (cause) {
    throw new SluiceError("The record of this project's containers cannot be read.", {
      at: RECORD,
      hint: "Delete the file, then run `envio local docker up` if you use the containers.",
      cause,
    });
  }
}

export function writeContainerRecord(root: string, record: ContainerRecord): void {
  const path = join(root, RECORD);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${JSON.stringify(record, undefined, 2)}\n`, { mode: 0o600 });
}

export function removeContainerRecord(root: string): void {
  rmSync(join(root, RECORD), { force: true });
}
