import { littleEndian } from "../../runtime/sources/substrate/scale/encode.js";
import { hashOf } from "../../runtime/testing/substrate/local-node.js";
import { MetadataWriter, type PalletSpec } from "./metadata-writer.js";

export type RuntimeOptions = {
  specVersion?: number;
  ss58Prefix?: number;
  /** Beyond System, Timestamp, Balances, TransactionPayment and Utility. Frontier makes accounts 20 bytes. */
  extras?: ("contracts" | "frontier" | "wrappers" | "assets")[];
  /** Moves the Balances pallet, which changes bytes and no shape. */
  balancesIndex?: number;
  /** Gives `Balances.Transfer` another field. */
  hasMemo?: boolean;
};

const [BLAKE2_256, BLAKE2_128_CONCAT, TWOX_64_CONCAT] = [1, 2, 5];

/** A small made-up runtime whose items have the names and shapes of the real pallets', as a saved metadata file. */
export function syntheticRuntime({
  specVersion = 1,
  ss58Prefix = 42,
  extras = [],
  balancesIndex = 5,
  hasMemo,
}: RuntimeOptions = {}) {
  const w = new MetadataWriter();
  const [u8, u16, u32, u64, u128] = ["u8", "u16", "u32", "u64", "u128"].map((name) => w.primitive(name));
  const [bytes, hash] = [w.vec(u8), w.struct("primitive_types::H256", [w.array(u8, 32)])];
  const isFrontier = extras.includes("frontier");
  const account = isFrontier ? w.struct("AccountId20", [w.array(u8, 20)]) : w.struct("AccountId32", [w.array(u8, 32)]);
  const address = isFrontier ? account : w.enum("MultiAddress", { Id: [account], Index: [w.compact(u32)] });
  const weight = w.struct("Weight", { ref_time: w.compact(u64), proof_size: w.compact(u64) });
  const info = w.struct("DispatchInfo", { weight, pays_fee: w.enum("Pays", ["Yes", "No"]) });
  const error = w.enum("DispatchError", {
    Other: [],
    BadOrigin: [],
    Module: [w.struct("ModuleError", { index: u8, error: w.array(u8, 4) })],
    Token: [w.enum("TokenError", ["FundsUnavailable"])],
  });
  const result = w.enum("Result", { Ok: [w.tuple()], Err: [error] });
  const [amount, calls] = [w.compact(u128), w.vec(w.call)];
  const accountInfo = w.struct("AccountInfo", {
    nonce: u32,
    data: w.struct("AccountData", { free: u128, reserved: u128 }),
  });

  const pallets: Record<string, PalletSpec> = {
    System: {
      index: 0,
      calls: { remark: { remark: bytes } },
      events: {
        ExtrinsicSuccess: { dispatch_info: info },
        ExtrinsicFailed: { dispatch_error: error, dispatch_info: info },
        NewAccount: { account },
      },
      storage: { Account: { keys: [[BLAKE2_128_CONCAT, account]], value: accountInfo, fallback: Buffer.alloc(36) } },
      constants: { SS58Prefix: [u16, littleEndian(BigInt(ss58Prefix), 2)] },
    },
    Timestamp: {
      index: 3,
      calls: { set: { now: w.compact(u64) } },
      storage: { Now: { value: u64, fallback: Buffer.alloc(8) } },
    },
    Balances: {
      index: balancesIndex,
      calls: { transfer_keep_alive: { dest: address, value: amount } },
      events: { Transfer: { from: account, to: account, amount: u128, ...(hasMemo && { memo: bytes }) } },
      errors: { LiquidityRestrictions: "The funds are locked.", InsufficientBalance: "The account has too little." },
      constants: { ExistentialDeposit: [u128, littleEndian(1000n * BigInt(specVersion), 16)] },
    },
    TransactionPayment: { index: 32, events: { TransactionFeePaid: { who: account, actual_fee: u128, tip: u128 } } },
    Utility: {
      index: 26,
      calls: {
        batch: { calls },
        batch_all: { calls },
        force_batch: { calls },
        as_derivative: { index: u16, call: w.call },
      },
      events: {
        BatchInterrupted: { index: u32, error },
        BatchCompleted: [],
        BatchCompletedWithErrors: [],
        ItemCompleted: [],
        ItemFailed: { error },
      },
    },
  };
  if (extras.includes("wrappers")) {
    const parties = { approving: account, timepoint: u32, multisig: account, call_hash: hash };
    pallets.Proxy = {
      index: 29,
      calls: { proxy: { real: address, call: w.call } },
      events: { ProxyExecuted: { result } },
    };
    pallets.Sudo = {
      index: 99,
      calls: { sudo: { call: w.call }, sudo_as: { who: address, call: w.call } },
      events: { Sudid: { sudo_result: result }, SudoAsDone: { sudo_result: result } },
    };
    pallets.Multisig = {
      index: 30,
      calls: {
        as_multi: { threshold: u16, other_signatories: w.vec(account), call: w.call },
        as_multi_threshold_1: { other_signatories: w.vec(account), call: w.call },
      },
      events: { MultisigApproval: parties, MultisigExecuted: { ...parties, result } },
    };
    const origin = w.enum("OriginCaller", { system: [w.enum("RawOrigin", { Root: [], Signed: [account] })] });
    Object.assign(pallets.Utility.calls, {
      dispatch_as: { as_origin: origin, call: w.call },
      if_else: { main: w.call, fallback: w.call },
    });
    Object.assign(pallets.Utility.events, { DispatchedAs: { result }, IfElseFallbackCalled: { main_error: error } });
    pallets.Council = { index: 15, calls: { close: { index: u32 } } };
  }
  if (extras.includes("assets")) {
    pallets.Assets = {
      index: 50,
      storage: {
        Account: {
          keys: [
            [TWOX_64_CONCAT, u32],
            [BLAKE2_128_CONCAT, account],
          ],
          value: u128,
        },
        Names: { keys: [[BLAKE2_256, u32]], value: bytes },
      },
    };
  }
  if (extras.includes("contracts")) {
    const limits = { value: amount, gas_limit: weight, storage_deposit_limit: w.option(amount) };
    pallets.Contracts = {
      index: 70,
      calls: {
        call: { dest: address, ...limits, data: bytes },
        instantiate: { ...limits, code_hash: hash, data: bytes, salt: bytes },
      },
      events: {
        Instantiated: { deployer: account, contract: account },
        ContractEmitted: { contract: account, data: bytes },
      },
      errors: {
        ContractReverted: "The contract took back its changes.",
        ContractNotFound: "There is no such contract.",
      },
    };
  }
  if (isFrontier) {
    const [h160, u256] = [
      w.struct("primitive_types::H160", [w.array(u8, 20)]),
      w.struct("primitive_types::U256", [w.array(u64, 4)]),
    ];
    const action = w.enum("TransactionAction", { Call: [h160], Create: [] });
    const legacy = w.struct("LegacyTransaction", {
      nonce: u256,
      gas_price: u256,
      gas_limit: u256,
      action,
      value: u256,
      input: bytes,
    });
    const exit = w.enum("ExitReason", {
      Succeed: [w.enum("ExitSucceed", ["Returned"])],
      Revert: [w.enum("ExitRevert", ["Reverted"])],
    });
    pallets.EVM = {
      index: 51,
      events: { Log: { log: w.struct("Log", { address: h160, topics: w.vec(hash), data: bytes }) } },
    };
    pallets.Ethereum = {
      index: 52,
      calls: { transact: { transaction: w.enum("TransactionV2", { Legacy: [legacy] }) } },
      events: { Executed: { from: h160, to: h160, transaction_hash: hash, exit_reason: exit } },
    };
    pallets.ParachainStaking = {
      index: 20,
      calls: {
        join_candidates: { bond: u128, candidate_count: u32 },
        execute_leave_candidates: { candidate: account, candidate_delegation_count: u32 },
      },
      events: {
        JoinedCollatorCandidates: { account, amount_locked: u128, new_total_amt_locked: u128 },
        CandidateLeft: { ex_candidate: account, unlocked_amount: u128, new_total_amt_locked: u128 },
      },
    };
  }

  const metadata = w.write({
    pallets,
    address,
    signature: w.array(u8, 65),
    extensions: { CheckNonce: w.compact(u32), ChargeTransactionPayment: amount },
    apis: { AccountNonceApi: { account_nonce: { inputs: { account }, output: u32 } } },
  });
  return {
    synthetic: "A made-up runtime, for the demo and the tests. It is not the metadata of any real chain.",
    specName: "synthetic",
    specVersion,
    genesisHash: hashOf("synthetic"),
    ss58Prefix,
    metadata,
  };
}

/** The templates' metadata files, by path. A test compares them with these. */
export const templateRuntimes = () => ({
  "substrate-explorer/metadata/synthetic-1.json": syntheticRuntime({ ss58Prefix: 0 }),
  "ink-erc20/metadata/synthetic-1.json": syntheticRuntime({ ss58Prefix: 5, extras: ["contracts"] }),
  "frontier/metadata/synthetic-1.json": syntheticRuntime({ ss58Prefix: 1284, extras: ["frontier"] }),
});
