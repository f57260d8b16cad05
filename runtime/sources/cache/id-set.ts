/** Whole numbers as ascending runs that do not touch. `start` is in a run, and `end` is not. */
export type IdSet = readonly (readonly [start: number, end: number])[];

export function idSetOf(ids: Iterable<number>): IdSet {
  const runs: [number, number][] = [];
  for (const id of Uint32Array.from(ids).sort()) append(runs, id, id + 1);
  return runs;
}

export function unite(a: IdSet, b: IdSet): IdSet {
  const runs: [number, number][] = [];
  for (const [start, end] of [...a, ...b].sort(([x], [y]) => x - y)) append(runs, start, end);
  return runs;
}

function append(runs: [number, number][], start: number, end: number): void {
  const last = runs.at(-1);
  if (last !== undefined && start <= last[1]) last[1] = Math.max(last[1], end);
  else runs.push([start, end]);
}

export function subtract(from: IdSet, taken: IdSet): IdSet {
  const runs: [number, number][] = [];
  let next = 0;
  for (const [first, end] of from) {
    let start = first;
    for (let hole = taken[next]; hole !== undefined && hole[0] < end; hole = taken[++next]) {
      if (hole[0] > start) runs.push([start, hole[0]]);
      start = Math.max(start, hole[1]);
      if (hole[1] > end) break;
    }
    if (start < end) runs.push([start, end]);
  }
  return runs;
}

export function intersect(a: IdSet, b: IdSet): IdSet {
  return subtract(a, subtract(a, b));
}

export function isWithin(part: IdSet, whole: IdSet): boolean {
  return subtract(part, whole).length === 0;
}

export function hasId(set: IdSet, id: number): boolean {
  return (set[countWhile(set, ([, end]) => end <= id)]?.[0] ?? Infinity) <= id;
}

export function* idsIn(set: IdSet): Generator<number> {
  for (const [start, end] of set) for (let id = start; id < end; id++) yield id;
}

/** A binary search. The test must hold for a start of the list, and for nothing after it. */
export function countWhile<T>(list: readonly T[], holds: (member: T) => boolean): number {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (holds(list[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}
