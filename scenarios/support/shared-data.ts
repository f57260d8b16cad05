import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { repositoryRoot } from "./folders.js";
import { describeIf } from "./needs.js";

/** Recorded public data. It is kept beside the checkout, and only `scenarios/conformance` reads it. */
export const recordedData = resolve(repositoryRoot, "../shared/data");

export const describeWithRecordedData = describeIf(existsSync(recordedData), "the recorded data in ../shared/data");
