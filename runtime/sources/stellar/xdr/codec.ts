import Module from "node:module";
import type * as X from "@stellar/stellar-sdk/xdr";
import { SluiceError } from "../../../model/errors.js";
import { resolvePeer } from "../../peers.js";
import { compileReader, type Schema, type Skip, skipperOf, UnknownCase, type View } from "./compile.js";

export const SDK = "@stellar/stellar-sdk";

type RawMeta = {
  readonly result: { readonly transactionHash: Buffer; readonly result: Buffer };
  readonly txApplyProcessing: Buffer;
};

type RawPhase =
  | { readonly v: 0; readonly v0Components: { readonly txsMaybeDiscountedFee: { readonly txs: Buffer[] } }[] }
  | { readonly v: 1; readonly parallelTxsComponent: { readonly executionStages: Buffer[][][] } };

/** Any version of `LedgerCloseMeta`, with its transactions left as bytes. */
export type RawClose = {
  readonly ledgerHeader: X.LedgerHeaderHistoryEntryWire;
  readonly txSet: { readonly txs: Buffer[] } | { readonly v1TxSet: { readonly phases: RawPhase[] } };
  readonly txProcessing: RawMeta[];
};

const CLOSE_VIEW: View = {
  raw: ["TransactionEnvelope", "TransactionResult", "TransactionMeta"],
  omit: ["feeProcessing", "postTxApplyFeeProcessing", "upgradesProcessing", "scpInfo", "evictedKeys", "unused"],
};
const ENVELOPE_VIEW: View = {
  omit: ["signatures", "cond", "ext", "auth"],
  raw: ["LiquidityPoolParameters", "ContractIdPreimage"],
};
const META_VIEW: View = { omit: ["txChanges", "txChangesBefore", "txChangesAfter", "changes", "diagnosticEvents"] };

/** An envelope's parts that are only ever hashed are left as their bytes, whatever their types say. */
export function bytesOf(part: X.LiquidityPoolParametersWire | X.ContractIdPreimageWire): Buffer {
  if (Buffer.isBuffer(part)) return part;
  throw new Error("The SDK has renamed a type of its XDR.");
}

/** All that is asked of the SDK. */
export type Codec = {
  close(bytes: Buffer): RawClose;
  header(bytes: Buffer): X.LedgerHeaderWire;
  envelope(bytes: Buffer): X.TransactionEnvelopeWire;
  result(bytes: Buffer): X.TransactionResultWire;
  meta(bytes: Buffer): X.TransactionMetaWire;
  value(bytes: Buffer): X.ScValWire;
  /** By envelope type: steps over what is signed. */
  readonly signed: ReadonlyMap<number, Skip>;
  transactionCode(code: number): string;
  operationCode(result: X.OperationResultWire): string;
};

/** The SDK's types say only that a schema has a `kind`. */
export const schemaOf = (type: { readonly schema: object }): Schema => type.schema as Schema;

export function readerOf<Wire>(
  type: { readonly schema: { decode(bytes: Uint8Array): Wire } },
  view?: View,
): (bytes: Buffer) => Wire {
  return compileReader(schemaOf(type), view) as (bytes: Buffer) => Wire;
}

function nameIn(schema: Schema, code: number): string {
  const names = schema.kind === "union" ? schema.switchOn : schema;
  return (names.kind === "enum" ? names.nameByValue.get(code) : undefined) ?? String(code);
}

function loadQuickly(file: string): typeof X {
  // Source maps are on for the handlers' stack traces. Reading those of the SDK's 450 files would only slow the start.
  const { sourceMapsEnabled } = process;
  process.setSourceMapsEnabled(false);
  try {
    // The SDK requires an ES module, which Node's own loader can do and Jest's `require` cannot.
    return Reflect.get(Module, "_load")(file);
  } finally {
    process.setSourceMapsEnabled(sourceMapsEnabled);
  }
}

export function loadXdr(root: string): typeof X {
  const file = resolvePeer(`${SDK}/xdr`, { root, purpose: "Reading Stellar", packages: [SDK] });
  const xdr = loadQuickly(file);
  if (xdr.LedgerCloseMeta?.schema?.kind === "union") return xdr;
  throw new SluiceError(`The project's ${SDK} is too old.`, { hint: `Run: npm install --save-exact ${SDK}@17` });
}

export function createCodec(xdr: typeof X): Codec {
  const close = compileReader(schemaOf(xdr.LedgerCloseMeta), CLOSE_VIEW);
  const inner = schemaOf(xdr.OperationResultTr);
  const arms = new Map(inner.kind === "union" ? inner.cases.map(({ discriminant, arm }) => [discriminant, arm]) : []);
  return {
    close(bytes) {
      const versioned = close(bytes) as { v: number };
      return Reflect.get(versioned, `v${versioned.v}`);
    },
    header: readerOf(xdr.LedgerHeader),
    envelope: readerOf(xdr.TransactionEnvelope, ENVELOPE_VIEW),
    result: readerOf(xdr.TransactionResult),
    meta: readerOf(xdr.TransactionMeta, META_VIEW),
    value: readerOf(xdr.ScVal),
    signed: new Map([
      [0, skipperOf(schemaOf(xdr.TransactionV0))],
      [2, skipperOf(schemaOf(xdr.Transaction))],
      [5, skipperOf(schemaOf(xdr.FeeBumpTransaction))],
    ]),
    transactionCode: (code) => nameIn(schemaOf(xdr.TransactionResultCode), code),
    operationCode(result) {
      const arm = result.code === 0 ? arms.get(result.tr.type) : undefined;
      if (result.code !== 0 || arm?.kind !== "field") return nameIn(schemaOf(xdr.OperationResultCode), result.code);
      return nameIn(arm.schema, Reflect.get(result.tr, arm.name).code);
    },
  };
}

/** Trying again cannot teach the SDK a new protocol. */
export function explainUnknown(error: unknown, chainId: number, ledger: number): unknown {
  if (!(error instanceof UnknownCase)) return error;
  return new SluiceError(`Chain ${chainId}: the installed ${SDK} cannot read ledger ${ledger}: ${error.message}.`, {
    hint: `The network has probably moved to a newer protocol. Run: npm install --save-exact ${SDK}@latest`,
    cause: error,
  });
}
