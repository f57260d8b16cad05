import type { Chain } from "../../model/project.js";
import type { AddressSet } from "../../sources/source.js";
import type { Registration } from "../../store/store.js";

/** A set that has these addresses from these blocks on. The map must not change afterwards. */
export function addressSet(addresses: ReadonlyMap<string, number>): AddressSet {
  return {
    size: addresses.size,
    activeFrom: (address) => addresses.get(address),
    [Symbol.iterator]: () => addresses.keys(),
  };
}

/** The sets must have no address in common. */
export function union(a: AddressSet, b: AddressSet): AddressSet {
  return {
    size: a.size + b.size,
    activeFrom: (address) => a.activeFrom(address) ?? b.activeFrom(address),
    *[Symbol.iterator]() {
      yield* a;
      yield* b;
    },
  };
}

type Entry = { readonly position: number; readonly fromBlock: number };

/** One chain's addresses by contract: the config's, and those that handlers have registered, in block order. */
export class AddressBook {
  readonly #contracts = new Map<string, Map<string, Entry>>();
  /** Each contract's addresses by position. A rewind makes a new list, so that a list only ever grows. */
  readonly #lists = new Map<string, string[]>();
  readonly #registrations: Registration[] = [];

  constructor(chain: Chain, registrations: readonly Registration[]) {
    for (const { contract, addresses } of chain.contracts) {
      const entries = addresses.map(
        (address, position) => [address, { position, fromBlock: chain.startBlock }] as const,
      );
      this.#contracts.set(contract, new Map(entries));
      this.#lists.set(contract, [...addresses]);
    }
    for (const registration of registrations) this.add(registration);
  }

  get size(): number {
    return [...this.#contracts.values()].reduce((sum, addresses) => sum + addresses.size, 0);
  }

  /** Stands for the book as it is now. */
  get mark(): number {
    return this.#registrations.length;
  }

  hasContract(contract: string): boolean {
    return this.#contracts.has(contract);
  }

  has(contract: string, address: string): boolean {
    return this.#contracts.get(contract)?.has(address) ?? false;
  }

  add(registration: Registration): void {
    const addresses = this.#contracts.get(registration.contract);
    addresses?.set(registration.address, { position: addresses.size, fromBlock: registration.blockNumber });
    this.#lists.get(registration.contract)?.push(registration.address);
    this.#registrations.push(registration);
  }

  /** The contract's addresses as they are now, without copying them: later ones do not show in it. */
  snapshot(contract: string): AddressSet {
    const addresses = this.#contracts.get(contract) ?? new Map<string, Entry>();
    const { size } = addresses;
    return {
      size,
      prefixOf: this.#lists.get(contract),
      activeFrom(address) {
        const entry = addresses.get(address);
        return entry !== undefined && entry.position < size ? entry.fromBlock : undefined;
      },
      *[Symbol.iterator]() {
        for (const [address, { position }] of addresses) {
          if (position >= size) return;
          yield address;
        }
      },
    };
  }

  addedSince(mark: number): Registration[] {
    return this.#registrations.slice(mark);
  }

  /** Those registered after the first block, up to the second. */
  between(afterBlock: number, toBlock: number): Registration[] {
    return this.#registrations.slice(this.#countUpTo(afterBlock), this.#countUpTo(toBlock));
  }

  rewind(toBlock: number): void {
    const undone = this.#registrations.splice(this.#countUpTo(toBlock));
    for (const { contract, address } of undone) this.#contracts.get(contract)?.delete(address);
    for (const contract of new Set(undone.map((registration) => registration.contract))) {
      this.#lists.set(contract, [...(this.#contracts.get(contract)?.keys() ?? [])]);
    }
  }

  #countUpTo(block: number): number {
    return this.#registrations.findLastIndex(({ blockNumber }) => blockNumber <= block) + 1;
  }
}
