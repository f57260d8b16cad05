import type * as polkadot from "@polkadot/types";
import type { TypeDef } from "@polkadot/types/types";
import {
  BYTES,
  compactOf,
  enumOf,
  type Field,
  fieldName,
  listOf,
  optionOf,
  type ScaleType,
  structOf,
  tupleOf,
  uint,
  UNIT,
  type Variant,
} from "../scale/types.js";
import { primitive } from "./portable-types.js";

const ACCOUNT: ScaleType = { kind: "account", length: 32 };
const ACCOUNT_20: ScaleType = { kind: "account", length: 20 };
const HASH: ScaleType = { kind: "bytes", length: 32 };
const MAX_DEPTH = 200;

const numbered = (count: number, entry: (n: number) => [string, ScaleType]): Record<string, ScaleType> =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => entry(n)));

/** The first byte is the account's index, or says how wide that is, or that the account itself follows. */
function indexOrAccount(account: ScaleType): ScaleType {
  const short = Array.from({ length: 0xf0 }, (_, index) => ({ name: "Index", index, type: uint(4), constant: index }));
  const variants = [
    { name: "Id", index: 0xff, type: account },
    { name: "Index", index: 0xfd, type: uint(4) },
    { name: "Index", index: 0xfc, type: uint(2) },
  ];
  return { kind: "enum", name: "Address", variants: [...variants, ...short] };
}

/** What polkadot-js has as classes and not as definitions, in the shapes that v14 gives them. */
const BUILT_IN: Readonly<Record<string, ScaleType>> = {
  Null: UNIT,
  Bool: { kind: "bool" },
  Text: { kind: "text" },
  Type: { kind: "text" },
  Bytes: BYTES,
  StorageKey: BYTES,
  BitVec: { kind: "bits", wordSize: 1, isMsbFirst: false },
  OptionBool: enumOf("OptionBool", { None: undefined, True: undefined, False: undefined }),
  H160: ACCOUNT_20,
  GenericAccountId: ACCOUNT,
  GenericAccountId32: ACCOUNT,
  GenericAccountId33: { kind: "bytes", length: 33 },
  GenericEthereumAccountId: ACCOUNT_20,
  GenericAccountIndex: uint(4),
  GenericVote: uint(1),
  GenericConsensusEngineId: { kind: "bytes", length: 4 },
  GenericLookupSource: indexOrAccount(ACCOUNT),
  GenericEthereumLookupSource: indexOrAccount(ACCOUNT_20),
  GenericExtrinsicEra: enumOf("Era", { Immortal: undefined, ...numbered(255, (n) => [`Mortal${n + 1}`, uint(1)]) }),
  Data: enumOf("Data", {
    None: undefined,
    ...numbered(33, (length) => [`Raw${length}`, { kind: "bytes", length }]),
    ...{ BlakeTwo256: HASH, Sha256: HASH, Keccak256: HASH, ShaThree256: HASH },
  }),
};

const MULTI_ADDRESS = JSON.stringify({
  _enum: { Id: "AccountId", Index: "Compact<AccountIndex>", Raw: "Bytes", Address32: "H256", Address20: "[u8; 20]" },
});

/** Turns the names of types into `ScaleType`s, through the definitions in a polkadot-js registry. */
export class LegacyTypes {
  readonly #library: typeof polkadot;
  readonly #registry: polkadot.TypeRegistry;
  readonly #types: Map<string, ScaleType>;
  #depth = 0;

  constructor(library: typeof polkadot, registry: polkadot.TypeRegistry, call: ScaleType) {
    this.#library = library;
    this.#registry = registry;
    this.#types = new Map([...Object.entries(BUILT_IN), ["GenericCall", call]]);
  }

  get(name: string): ScaleType {
    let type = this.#types.get(name);
    if (type !== undefined) return type;
    const isMultiAddress = name === "GenericMultiAddress" || name === "GenericAddress";
    const definition = isMultiAddress ? MULTI_ADDRESS : this.#registry.getDefinition(name);
    const def = this.#depth < MAX_DEPTH ? this.#parse(definition ?? name) : undefined;
    const isUndefined = definition === undefined && def?.info === this.#library.TypeDefInfo.Plain && def.type === name;
    this.#depth++;
    type = def === undefined || isUndefined ? (primitive(name) ?? { kind: "unknown", name }) : this.#build(def, name);
    this.#depth--;
    this.#types.set(name, type);
    return type;
  }

  #parse(definition: string): TypeDef | undefined {
    try {
      return this.#library.getTypeDef(definition);
    } catch {
      return undefined;
    }
  }

  /** `name` is given for a whole definition, which its parts may refer to. */
  #build(def: TypeDef, name?: string): ScaleType {
    const { TypeDefInfo: Info } = this.#library;
    const subs = [def.sub ?? []].flat();
    const parts = (): ScaleType[] => subs.map((sub) => this.#build(sub));
    const inner = (): ScaleType => tupleOf(parts());
    const title = name !== undefined && /^\w+$/.test(name) ? name : "Type";
    switch (def.info) {
      case Info.Plain:
        return this.get(def.type);
      case Info.UInt:
      case Info.Int:
      case Info.Set:
        return { kind: "int", size: (def.length ?? 8) / 8, isSigned: def.info === Info.Int };
      case Info.Compact:
        return compactOf(inner());
      case Info.Option:
        return optionOf(inner());
      case Info.Tuple:
        return inner();
      case Info.Range:
      case Info.RangeInclusive:
        return structOf("Range", { start: inner(), end: inner() });
      case Info.Vec:
      case Info.BTreeSet:
      case Info.BTreeMap:
      case Info.HashMap:
        return listOf(inner());
      case Info.VecFixed:
        return listOf(inner(), def.length);
      case Info.Linkage:
        return structOf("Linkage", { previous: optionOf(inner()), next: optionOf(inner()) });
      case Info.WrapperOpaque:
      case Info.WrapperKeepOpaque:
        return BYTES;
      case Info.Result: {
        const [Ok = UNIT, Err = UNIT] = parts();
        return enumOf("Result", { Ok, Err });
      }
      case Info.Struct: {
        const struct = { kind: "struct" as const, name: title, fields: [] as Field[] };
        if (name !== undefined) this.#types.set(name, struct);
        struct.fields = subs.map((sub, i) => ({ name: fieldName(sub.name, i), type: this.#build(sub) }));
        return struct;
      }
      case Info.Enum: {
        const union = { kind: "enum" as const, name: title, variants: [] as Variant[] };
        if (name !== undefined) this.#types.set(name, union);
        union.variants = subs.map((sub, i) => {
          const type = this.#build(sub);
          return { name: sub.name ?? `_${i}`, index: sub.index ?? i, type: type.kind === "unit" ? undefined : type };
        });
        return union;
      }
      default:
        return { kind: "unknown", name: name ?? def.type };
    }
  }
}
