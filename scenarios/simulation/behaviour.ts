/** What the handlers do, as a list of requests that the engine and the model each carry out in their own way. */

export const ENTITIES = ["Seen", "Account", "Total", "Note"] as const;
export type EntityName = (typeof ENTITIES)[number];

export function schemaText(shared: boolean): string {
  return `
    type Seen { id: ID! chain: Int! digest: Int! }
    type Account { id: ID! scope: Int! digest: Int! rank: Int! @index tag: String }
    type Total { id: ID! sum: BigInt! }
    type Note ${shared ? "@shared" : ""} { id: ID! scope: Int! digest: Int! rank: Int! tag: String label: String }`;
}

export type Row = { readonly id: string; readonly [field: string]: string | number | bigint | undefined };

export type Condition = {
  readonly property: string;
  readonly operator: "eq" | "gt" | "gte" | "lt" | "lte";
  readonly value: string | number | undefined;
};

export type Write = { readonly entity: EntityName; readonly id: string; readonly row: Row | undefined };

export type Request =
  /** The writes are made after the read has begun and before it is awaited, so it must not see them. */
  | { readonly kind: "get"; readonly entity: EntityName; readonly id: string; readonly meanwhile?: Write }
  | { readonly kind: "find"; readonly entity: EntityName; readonly query: Condition[]; readonly meanwhile?: Write }
  | { readonly kind: "write"; readonly write: Write }
  /** Made under a savepoint, and taken back. */
  | { readonly kind: "attempt"; readonly write: Write };

export type Delivery = {
  readonly chainId: number;
  /** The handler's place in the scenario. */
  readonly handler: number;
  readonly blockNumber: number;
  readonly blockHash: string;
  readonly timestamp: number;
  readonly logIndex: number;
  readonly address: string;
  readonly from: string;
  readonly to: string;
  readonly value: number;
};

/** Every request is answered with the rows that it found. */
export type Behaviour = Generator<Request, void, readonly Row[]>;

export function seenId({ chainId, blockNumber, blockHash, logIndex, handler }: Delivery): string {
  return `${chainId}/${blockNumber}:${blockHash.slice(2, 6)}/${logIndex}/${handler}`;
}

/** Handlers never delete or replace these rows, so what another program has written to them must stay. */
export function isKeptNote(id: string): boolean {
  return /[02468]$/.test(id);
}

/**
 * Each row's digest takes in all that its handler has read, so any change of order shows. Unordered chains each have
 * rows of their own, and share only `Total`, where order does not matter.
 */
export function* behave(event: Delivery, isOrdered: boolean): Behaviour {
  const scope = isOrdered ? 0 : event.chainId;
  let digest = mix(0, `${seenId(event)} ${event.timestamp} ${event.address} ${event.from} ${event.to} ${event.value}`);
  let choices = digest;
  const choose = <const T>(options: readonly T[]): T => options[(choices = mix(choices, "next")) % options.length] as T;
  const entity = choose(["Account", "Account", "Note"]);
  // Mixed case, since the database's own order of text is not the bytewise one.
  const idOf = (address: string): string => `${scope}-${choose(["a", "B"])}${address.slice(-1)}`;
  const tags = ["x", "Y", "z", undefined];

  function* read(request: Request): Generator<Request, readonly Row[], readonly Row[]> {
    const rows = yield request;
    digest = mix(digest, rows.map((row) => `${row.id} ${row.digest} ${row.rank} ${row.tag}`).join());
    return rows;
  }
  const changed = (id: string, before?: Row): Write => {
    const fields = before && choose([true, false]) ? {} : { rank: digest % 8, tag: choose(tags) };
    return { entity, id, row: { ...before, id, scope, digest, ...fields } };
  };
  const blind = (id: string): Write | undefined => {
    if (entity === "Note" && isKeptNote(id)) return undefined;
    return choose([true, false]) ? changed(id) : { entity, id, row: undefined };
  };
  const query = (): Condition[] => {
    const inScope: Condition = { property: "scope", operator: "eq", value: scope };
    const rank: Condition = { property: "rank", operator: choose(["eq", "gt", "lte"]), value: choose([2, 5]) };
    const own = choose<Condition>([
      rank,
      { property: "tag", operator: "eq", value: choose(tags) },
      { property: "tag", operator: choose(["gte", "lt"]), value: "x" },
    ]);
    return isOrdered
      ? choose([[own], [own, rank]])
      : choose([
          [own, inScope],
          [inScope, own],
        ]);
  };

  for (const address of [event.from, event.to]) {
    const id = idOf(address);
    const move = choose(["update", "update", "update", "blind", "find", "find", "overlap", "attempt"]);
    if (move === "update") {
      const [before] = yield* read({ kind: "get", entity, id });
      yield { kind: "write", write: changed(id, before) };
    } else if (move === "find") {
      const [first] = yield* read({ kind: "find", entity, query: query(), meanwhile: choose([undefined, blind(id)]) });
      if (first !== undefined && first.id !== id) yield { kind: "write", write: changed(first.id, first) };
    } else if (move === "overlap") {
      yield* read({ kind: "get", entity, id, meanwhile: blind(id) });
    } else {
      const write = blind(id);
      if (write !== undefined) yield { kind: move === "blind" ? "write" : "attempt", write };
    }
  }

  const totalId = choose(["even", "odd"]);
  const [total] = yield { kind: "get", entity: "Total", id: totalId };
  const sum = BigInt(total?.sum ?? 0) + BigInt(event.value);
  yield { kind: "write", write: { entity: "Total", id: totalId, row: { id: totalId, sum } } };
  const id = seenId(event);
  yield { kind: "write", write: { entity: "Seen", id, row: { id, chain: event.chainId, digest } } };
}

function mix(start: number, text: string): number {
  let hash = start + 1;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x5bd1e995) ^ (hash >>> 15);
  return hash >>> 2;
}
