import { SluiceError } from "../../../model/errors.js";
import { describeError } from "../blocks/dispatch-error.js";
import type { InkMessage } from "../contracts/ink-abi.js";
import type { NodeRuntime } from "../node/runtimes.js";
import { Cursor, fromHex, ScaleError } from "../scale/cursor.js";
import type { Decoders } from "../scale/decode.js";
import { encode, littleEndian, withLength } from "../scale/encode.js";
import { skipValue } from "../scale/skip.js";
import { memberOf, type ScaleType, uint } from "../scale/types.js";

export type InkQuery = { readonly title: string; readonly message: InkMessage; readonly runtime: NodeRuntime };

/** The hash of "ContractsApi". Its version 2 has weights of two parts, and makes the gas limit optional. */
const CONTRACTS_API = "0x68b66ba122c93fa7";
/** For version 1: half a second of execution. */
const GAS_LIMIT = 500_000_000_000n;
const REVERT_FLAG = 1;

/** Metadata v14 does not describe the API, so its types are taken from the pallet's call and events. */
function layoutOf({ title, runtime: { apis, metadata } }: InkQuery): {
  isOld: boolean;
  account: ScaleType;
  balanceSize: number;
  weight: ScaleType;
  error: ScaleType;
} {
  const fields = metadata.named.call.get("Contracts.call")?.type.fields ?? [];
  const [value, gasLimit] = ["value", "gasLimit"].map((key) => fields.find(({ name }) => name === key)?.type);
  const account = metadata.named.event.get("Contracts.Instantiated")?.type.fields[0]?.type;
  const error = metadata.named.event.get("System.ExtrinsicFailed")?.type.fields[0]?.type;
  const version = apis[CONTRACTS_API];
  if (version === undefined || value?.kind !== "compact" || !gasLimit || !account || !error) {
    throw new SluiceError(`${title} cannot be queried: the runtime has no ContractsApi.`);
  }
  return { isOld: version < 2, account, balanceSize: value.size, weight: version < 2 ? uint(8) : gasLimit, error };
}

/** The arguments of `ContractsApi_call`, for a call with no value and no limits. */
export function inkQueryInput(query: InkQuery, given: Record<"address" | "sender" | "args", unknown>): Buffer {
  const { title, message } = query;
  const { isOld, account, balanceSize } = layoutOf(query);
  const address = encode(account, given.address, `The address for ${title}`);
  return Buffer.concat([
    encode(account, given.sender, `The sender for ${title}`),
    address,
    Buffer.alloc(balanceSize),
    isOld ? littleEndian(GAS_LIMIT, 8) : Buffer.of(0),
    Buffer.of(0),
    withLength(Buffer.concat([fromHex(message.selector), encode(message.type, given.args, `${title}: args`)])),
  ]);
}

/** What the message returns. A message that returns an `Err` reverts with it, and that is a value too. */
export function inkQueryResult(query: InkQuery, output: Buffer, decoders: Decoders, blockNumber: number): unknown {
  const { title, message, runtime } = query;
  const { balanceSize, weight, error } = layoutOf(query);
  const fail = (cause: string): never => {
    throw new SluiceError(`At block ${blockNumber}, ${title} failed: ${cause}.`);
  };
  let isReverted = false;
  try {
    // The gas used and required, the storage deposit and the debug message. Events may follow the result.
    const cursor = new Cursor(output);
    for (const type of [weight, weight]) skipValue(cursor, type);
    cursor.skip(1 + balanceSize);
    cursor.skip(cursor.count());
    if (cursor.flag()) {
      const { pallet, name } = describeError(decoders.of(error)(cursor), runtime.metadata);
      return fail(pallet === undefined ? name : `${pallet}.${name}`);
    }
    isReverted = (cursor.u32() & REVERT_FLAG) !== 0;
    const value = decoders.whole(message.encoded, cursor.take(cursor.count()));
    if (message.encoded === message.returns) return value;
    return memberOf(value, "type") === "Ok" ? memberOf(value, "value") : fail("the contract could not read its input");
  } catch (cause) {
    if (!(cause instanceof ScaleError)) throw cause;
    return fail(isReverted ? "it reverted" : `its result does not fit the contract's metadata (${cause.message})`);
  }
}
