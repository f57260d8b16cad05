import { readBoolean, readInteger, readVariable, type Environment } from "../../../runtime/model/environment.js";
import type { Problems } from "../problems.js";

/** What variables say in place of the config. */
export type Overrides = {
  readonly unordered: boolean | undefined;
  readonly batchSize: number | undefined;
  readonly blockLag: number | undefined;
  readonly initialSpanBlocks: number | undefined;
  readonly maxSpanBlocks: number | undefined;
};

export function readOverrides(env: Environment, problems: Problems): Overrides {
  const integer = (min: number, ...names: string[]): number | undefined =>
    problems.attempt(() => readInteger(env, { min }, ...names));
  const tuning = (name: string): string[] => [`ENVIO_RPC_${name}`, `UNSTABLE__SYNC_CONFIG_${name}`];

  for (const name of ["BACKOFF_MULTIPLICATIVE", "ACCELERATION_ADDITIVE"]) {
    const found = readVariable(env, ...tuning(name));
    if (found) problems.warn(undefined, `${found.name} has no effect: requests are sized by the node's answers.`);
  }
  return {
    unordered: problems.attempt(() =>
      readBoolean(env, "UNORDERED_MULTICHAIN_MODE", "UNSTABLE__TEMP_UNORDERED_HEAD_MODE"),
    ),
    batchSize: integer(1, "MAX_BATCH_SIZE"),
    blockLag: integer(0, "ENVIO_INDEXING_BLOCK_LAG"),
    initialSpanBlocks: integer(1, ...tuning("INITIAL_BLOCK_INTERVAL")),
    maxSpanBlocks: integer(1, ...tuning("INTERVAL_CEILING")),
  };
}
