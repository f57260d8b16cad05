import type { Metadata } from "../metadata/metadata.js";
import { Cursor, ScaleError } from "../scale/cursor.js";
import { type Decoders, readItem } from "../scale/decode.js";
import { skipValue } from "../scale/skip.js";
import { memberOf, type PalletItem } from "../scale/types.js";

/** An extrinsic, read as far as the name of its call. */
export type ExtrinsicHead = {
  readonly bytes: Buffer;
  readonly isSigned: boolean;
  /** As the runtime's address type has it. */
  readonly address: unknown;
  readonly item: PalletItem;
  /** Where the call's arguments start. */
  readonly at: number;
};

const [BARE, GENERAL, SIGNED] = [0x00, 0x40, 0x80];

export function readExtrinsicHead(bytes: Buffer, { extrinsic, call }: Metadata, decoders: Decoders): ExtrinsicHead {
  const cursor = new Cursor(bytes);
  if (cursor.count() !== cursor.left) throw new ScaleError("its length is not what it says");
  const first = cursor.byte();
  const [form, version] = [first & 0xc0, first & 0x3f];
  if ((version !== 4 && version !== 5) || ![BARE, GENERAL, SIGNED].includes(form)) {
    throw new ScaleError(`it starts with 0x${first.toString(16)}, and the known versions are 4 and 5`);
  }
  let address: unknown;
  if (form === SIGNED) {
    address = decoders.of(extrinsic.address)(cursor);
    skipValue(cursor, extrinsic.signature);
  }
  if (form !== BARE) {
    const set = form === GENERAL ? cursor.byte() : 0;
    const extensions = extrinsic.extensions.get(set);
    if (extensions === undefined) throw new ScaleError(`the metadata lacks version ${set} of its extensions`);
    for (const { name, type } of extensions) {
      // A general transaction has its signer in an extension, if it has one at all.
      if (!/^Verify\w*Signature$/.test(name)) skipValue(cursor, type);
      else address = memberOf(memberOf(decoders.of(type)(cursor), "value"), "account") ?? address;
    }
  }
  const item = readItem(cursor, call.calls, "call");
  return { bytes, isSigned: address !== undefined, address, item, at: cursor.at };
}

/** The account in a `MultiAddress` or the like. Undefined for an index, which only the chain's state could resolve. */
export function accountOf(address: unknown): string | undefined {
  const account = memberOf(address, "type") === "Id" ? memberOf(address, "value") : address;
  return typeof account === "string" ? account : undefined;
}
