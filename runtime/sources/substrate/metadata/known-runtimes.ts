import { SluiceError } from "../../../model/errors.js";
import { shapeOf } from "../scale/shape.js";
import type { SubstrateChain } from "../settings.js";
import { describeRuntime, type Metadata, type Named, type RuntimeVersion } from "./metadata.js";
import { listMetadataFiles, SavedMetadata } from "./saved-metadata.js";

const WORDS = { event: "event", call: "call", storage: "storage", constant: "constant", api: "runtime API" } as const;

export const saveCommand = (chainId: number): string => `envio substrate metadata --chain ${chainId}`;

const byChain = new WeakMap<object, KnownRuntimes>();

/** The runtimes whose metadata the project has, and so the shapes that its handlers are typed for. */
export class KnownRuntimes {
  /** The newest first. */
  readonly files: readonly SavedMetadata[];
  readonly #chainId: number;
  readonly #checked = new WeakSet<object>();

  static of(chain: SubstrateChain): KnownRuntimes {
    let known = byChain.get(chain.source.own);
    if (known === undefined) byChain.set(chain.source.own, (known = new KnownRuntimes(chain)));
    return known;
  }

  private constructor({ id, source: { root, own } }: SubstrateChain) {
    this.#chainId = id;
    const options = { root, typesBundle: own.typesBundle };
    this.files = listMetadataFiles(own.metadataPath).map((path) => new SavedMetadata(path, options));
    if (this.files.length === 0) {
      throw new SluiceError(`Chain ${id} has no saved metadata, which its types are made from.`, {
        hint: `Run: ${saveCommand(id)}`,
      });
    }
  }

  /** As the newest runtime that has it describes it. */
  find<Kind extends keyof Named>(kind: Kind, name: string): Named[Kind] | undefined {
    return this.files.find(({ metadata }) => metadata.named[kind].has(name))?.metadata.named[kind].get(name);
  }

  /** Names are `Pallet.Item`. The search ends with the first runtime that has one. */
  hasAny(kind: keyof Named, matches: (name: string) => boolean): boolean {
    return this.files.some(({ metadata }) => [...metadata.named[kind].keys()].some(matches));
  }

  names(kind: keyof Named): string[] {
    return [...new Set(this.files.flatMap(({ metadata }) => [...metadata.named[kind].keys()]))];
  }

  /** Throws unless the generated types cover the item as this runtime has it. */
  requireShape(kind: keyof Named, name: string, runtime: RuntimeVersion & { metadata: Metadata }, block: number): void {
    const item = runtime.metadata.named[kind].get(name);
    if (item === undefined || this.#checked.has(item)) return;
    const hasShape = ({ metadata }: SavedMetadata): boolean => {
      const saved = metadata.named[kind].get(name);
      return saved !== undefined && shapeOf(saved.type) === shapeOf(item.type);
    };
    const own = this.files.filter(({ path }) => path.includes(`${runtime.specVersion}.`));
    if (own.some(hasShape) || this.files.some(hasShape)) return void this.#checked.add(item);
    const subject = `Chain ${this.#chainId}, block ${block}: the ${WORDS[kind]} ${name}`;
    throw new SluiceError(`${subject} has a shape in runtime ${describeRuntime(runtime)} that codegen has not seen.`, {
      hint: `Run "${saveCommand(this.#chainId)}" and "envio codegen", and make the handlers fit the new types. Indexing then resumes here.`,
    });
  }
}
