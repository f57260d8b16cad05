import { createAddressFormat } from "../evm/address.js";
import type { Codec as EvmCodec } from "../evm/event-decoder.js";
import { loadKeccak } from "../evm/keccak.js";
import { type Hashes, loadHashes } from "./hashes.js";
import { createAccountFormat } from "./scale/addresses.js";
import { Decoders, type FormatAccount } from "./scale/decode.js";
import type { SubstrateSettings } from "./settings.js";

/** What decoding takes on one chain, whichever the runtime. */
export type Codec = {
  readonly hashes: Hashes;
  readonly decoders: Decoders;
  readonly formatAccount: FormatAccount;
  readonly evm: EvmCodec;
};

export async function loadCodec(settings: Pick<SubstrateSettings, "ss58Prefix" | "addressFormat">): Promise<Codec> {
  const [hashes, keccak] = await Promise.all([loadHashes(), loadKeccak()]);
  const formatAddress = createAddressFormat(settings.addressFormat, keccak);
  const formatAccount = createAccountFormat(settings.ss58Prefix, formatAddress);
  return { hashes, decoders: new Decoders(formatAccount), formatAccount, evm: { keccak, formatAddress } };
}
