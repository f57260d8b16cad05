import { SluiceError } from "../../../model/errors.js";
import type { RpcEndpoint } from "../../../model/evm.js";
import { callAll } from "../../rpc/call-all.js";
import { RpcFailure } from "../../rpc/failure.js";
import type { HeadProbe } from "../../rpc/heads.js";
import { type Need, Pool, type Session } from "../../rpc/pool.js";
import type { Call, Outcome } from "../../rpc/reply.js";
import { withSockets } from "../../rpc/socket-transport.js";
import type { Transport } from "../../rpc/transport.js";
import type { SourceTools } from "../../source.js";
import { type BlockId, BlockReplaced } from "../../state-reads.js";
import { Cursor, fromHex } from "../scale/cursor.js";
import { type NodeVersion, parseHash, parseHeader, parseHex, parseVersion, RUNTIME_REFUSAL } from "./answers.js";

export type NodeOptions = SourceTools & {
  readonly chainId: number;
  readonly endpoints: readonly RpcEndpoint[];
  readonly transport: Transport;
  /** Throws a `SluiceError` for a node of the wrong chain. */
  readonly checkGenesis: (hash: string, host: string) => void;
};

export type Asking = Omit<Need, "blocks">;

export type BlockJob<Input, Output> = {
  readonly call: (input: Input) => Call;
  readonly accept: (outcome: Outcome, input: Input, session: Session) => Output;
  readonly batchSize?: number;
};

/** The hash of "Metadata". From its version 2 the runtime gives metadata v15, which describes runtime APIs. */
const METADATA_API = "0x37e397fc7c91f5e4";
const VERSION_15 = "0x0f000000";

const hashCall = (number?: number): Call => ({
  method: "chain_getBlockHash",
  params: number === undefined ? [] : [number],
});

export const headProbe: HeadProbe = {
  async latest({ send }, asksFinality) {
    const finality = asksFinality ? [{ method: "chain_getFinalizedHead", params: [] }] : [];
    const [hash, finalHash] = (await send([hashCall(), ...finality])).map(parseHash);
    if (hash === undefined) throw new RpcFailure("behind", "has no latest block");
    const hashes = finalHash === undefined ? [hash] : [hash, finalHash];
    const [latest, final] = await send(hashes.map((one) => ({ method: "chain_getHeader", params: [one] })));
    const header = { number: parseHeader(latest).number, hash };
    return { header, finalized: finalHash === undefined ? undefined : parseHeader(final).number };
  },
  hashAt: async ({ send }, number) => parseHash((await send([hashCall(number)]))[0]),
};

/** A chain's endpoints, and the questions that all readers of a Substrate chain ask. */
export class SubstrateNode {
  readonly pool: Pool<RpcEndpoint>;
  readonly transport: Transport;
  #genesis: { readonly hash: string; readonly host: string } | undefined;

  constructor(options: NodeOptions) {
    const { chainId, checkGenesis } = options;
    // A socket that takes requests announces blocks too.
    const endpoints = options.endpoints.map((one) => (/^ws/i.test(one.url) ? { ...one, ws: one.ws ?? one.url } : one));
    this.transport = withSockets(options.transport);
    const inspect = async (session: Session): Promise<object> => {
      const [hash, { host }] = [await headProbe.hashAt(session, 0), session.endpoint];
      if (hash === undefined) return {};
      checkGenesis(hash, host);
      const first = (this.#genesis ??= { hash, host });
      if (first.hash === hash) return {};
      throw new SluiceError(`Chain ${chainId}: ${host} serves another chain than ${first.host} did.`, {
        hint: `Their genesis hashes are ${hash} and ${first.hash}.`,
      });
    };
    this.pool = new Pool({ ...options, endpoints, transport: this.transport, inspect });
  }

  get genesisHash(): string | undefined {
    return this.#genesis?.hash;
  }

  /** Takes ascending heights. Undefined above the head, which a node must not be short of up to `knownTo`. */
  hashes(numbers: readonly number[], asking: Asking, knownTo = -1): Promise<(string | undefined)[]> {
    return callAll(this.pool, asking, numbers, {
      call: hashCall,
      block: (number) => number,
      accept(outcome, number) {
        const hash = parseHash(outcome);
        if (hash === undefined && number <= knownTo) throw new RpcFailure("behind", `has not reached block ${number}`);
        return hash;
      },
    });
  }

  /** One call about each block, by its hash. Throws `BlockReplaced` if one fails because its block lost to a fork. */
  atBlocks<Input extends BlockId, Output>(
    blocks: readonly Input[],
    asking: Asking,
    job: BlockJob<Input, Output>,
  ): Promise<Output[]> {
    return callAll(this.pool, asking, blocks, {
      ...job,
      block: ({ number }) => number,
      async explain(failure, block, session) {
        if (!["behind", "pruned", "missing", "rejected"].includes(failure.kind)) return failure;
        const standing = await headProbe.hashAt(session, block.number);
        if (standing !== undefined && standing !== block.hash) throw new BlockReplaced(block);
        return failure;
      },
    });
  }

  /** The runtime in each block's state, which executes the next block. */
  versions(blocks: readonly BlockId[], asking: Asking): Promise<NodeVersion[]> {
    const call = ({ hash }: BlockId): Call => ({ method: "state_getRuntimeVersion", params: [hash] });
    return this.atBlocks(blocks, asking, { call, accept: parseVersion });
  }

  async metadata(block: BlockId, { apis }: NodeVersion, asking: Asking): Promise<Buffer> {
    const ask = async (method: string, ...params: string[]): Promise<Buffer> => {
      const call = (): Call => ({ method, params: [...params, block.hash] });
      const accept = (outcome: Outcome): string | undefined => {
        // Some providers do not let the runtime be called.
        const isDeclined =
          outcome instanceof RpcFailure && (outcome.kind === "unsupported" || outcome.match(RUNTIME_REFUSAL));
        return isDeclined && method === "state_call" ? undefined : parseHex(outcome, "metadata");
      };
      const [hex] = await this.atBlocks([block], asking, { call, accept });
      return fromHex(hex ?? "0x00");
    };
    if ((apis[METADATA_API] ?? 1) >= 2) {
      const cursor = new Cursor(await ask("state_call", "Metadata_metadata_at_version", VERSION_15));
      if (cursor.bytes[0] === 1 && cursor.flag()) return cursor.take(cursor.count());
    }
    return ask("state_getMetadata");
  }
}
