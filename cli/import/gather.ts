import { type Environment, readText } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import { LOCAL_CHAIN_IDS } from "../../runtime/model/evm.js";
import { indexableEvents } from "./abi-events.js";
import { ChainNode } from "./find/chain-node.js";
import { blockscout, etherscan } from "./find/etherscan.js";
import type { Explorer } from "./find/explorer.js";
import { readLocalAbi } from "./find/local-abi.js";
import { sourcify } from "./find/sourcify.js";
import { findStartBlock } from "./find/start-block.js";
import { type Sources, verifiedAbi } from "./find/verified-abi.js";
import { checkAddress, checkUrl, type Wanted } from "./flags.js";
import type { Deployment, ImportedContract, Note } from "./imported.js";
import { typeName } from "./names.js";
import type { Questions } from "./questions.js";

export type Gathering = { readonly questions: Questions; readonly env: Environment; readonly note: Note };

/** An address, and who can be asked about it. */
type Place = Omit<Deployment, "startBlock"> & Sources;

/** The first contract, as far as the flags describe it, and then those that the user adds. */
export async function gatherContracts(first: Wanted, gathering: Gathering): Promise<ImportedContract[]> {
  const contracts: ImportedContract[] = [];
  let { contract, source } = await gatherContract(first, [], gathering);
  for (;;) {
    const next = await gathering.questions.next();
    if (next === "done") return [...contracts, contract];
    const known = [...contracts, contract].flatMap(({ deployments }) => deployments);
    const chainId = await gathering.questions.chainId();
    // An explorer's address is that of one chain.
    const explorer = chainId === known[0]?.chainId ? { explorer: first.explorer, explorerUrl: first.explorerUrl } : {};
    if (next === "contract") {
      contracts.push(contract);
      ({ contract, source } = await gatherContract({ chainId, ...explorer }, known, gathering));
    } else {
      const place = await locate({ source, chainId, ...explorer }, known, gathering);
      contract = { ...contract, deployments: [...contract.deployments, await deployment(place, undefined, gathering)] };
    }
  }
}

async function gatherContract(
  wanted: Wanted,
  known: readonly Deployment[],
  gathering: Gathering,
): Promise<{ contract: ImportedContract; source: Wanted["source"] }> {
  const { questions, note } = gathering;
  const source = wanted.source ?? (await questions.source());
  const local = source === "local" ? readLocalAbi(wanted.abiFile ?? (await questions.abiFile())) : undefined;
  const address = wanted.address ?? (local?.address && checkAddress(local.address.toLowerCase()));
  const place = await locate({ ...wanted, source, address }, known, gathering);
  const found = local ?? (await verifiedAbi(place.address, place, note));
  const behind = local && (await place.node?.implementationOf(place.address));
  if (behind !== undefined) note(`${place.address} is a proxy, so the ABI should be that of ${behind}.`);

  const all = indexableEvents(found.abi, note);
  if (all.length === 0) {
    const hint = "If the contract is a proxy, give its implementation's ABI, or an --rpc-url to find that with.";
    throw new SluiceError("The ABI has no event that can be indexed.", { hint });
  }
  const name = wanted.name ?? (await questions.name(typeName(found.name ?? "", "Contract")));
  const events = await questions.events(all);
  return { contract: { name, events, deployments: [await deployment(place, wanted.startBlock, gathering)] }, source };
}

async function locate(wanted: Wanted, known: readonly Deployment[], gathering: Gathering): Promise<Place> {
  const { questions, env, note } = gathering;
  const given = wanted.rpcUrl === undefined ? undefined : new ChainNode(wanted.rpcUrl);
  const chainId = wanted.chainId ?? (await given?.chainId()) ?? (await questions.chainId());
  const address = wanted.address ?? (await questions.address());
  const earlier = known.find((each) => each.chainId === chainId);
  const inEnv = readText(env, `ENVIO_RPC_URL_${chainId}`);
  const rpcUrl = wanted.rpcUrl ?? (earlier ? earlier.rpcUrl : inEnv ? checkUrl(inEnv) : await questions.rpcUrl());

  let node = rpcUrl === undefined ? undefined : new ChainNode(rpcUrl);
  const actual = (await node?.chainId()) ?? chainId;
  if (actual !== chainId) throw new SluiceError(`The node is on chain ${actual}, not on chain ${chainId}.`);
  if (node !== undefined && !(await node.hasCode(address))) {
    note(`The node has no contract at ${address}. Check the address, unless it is yet to be deployed.`);
    node = undefined;
  }
  const explorers =
    wanted.source === "local" && wanted.explorer === undefined ? [] : explorersFor(chainId, wanted, env);
  return { chainId, address, rpcUrl, node, explorers };
}

function explorersFor(chainId: number, { explorer, explorerUrl }: Wanted, env: Environment): Explorer[] {
  if (LOCAL_CHAIN_IDS.includes(chainId) && explorerUrl === undefined) {
    throw new SluiceError(`Chain ${chainId} is a local one, which no public explorer knows.`, {
      hint: 'Use "envio init contract-import local" with the ABI.',
    });
  }
  const all = {
    sourcify: sourcify(chainId, explorerUrl),
    etherscan: etherscan(chainId, readText(env, "ETHERSCAN_API_KEY"), explorerUrl),
    blockscout: blockscout(chainId, explorerUrl),
  };
  return explorer === undefined ? Object.values(all) : [all[explorer]];
}

async function deployment(place: Place, startBlock: number | undefined, { note }: Gathering): Promise<Deployment> {
  const { chainId, address, rpcUrl } = place;
  return { chainId, address, rpcUrl, startBlock: startBlock ?? (await findStartBlock(address, place, note)) };
}
