const MAX_LISTED = 20;

/** The candidate that `word` is most likely a slip for. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = fold(word);
  let best: string | undefined;
  let limit = Math.min(3, Math.floor(wanted.length / 3));
  for (const candidate of candidates) {
    const folded = fold(candidate);
    if (Math.abs(folded.length - wanted.length) > limit) continue;
    const edits = distance(wanted, folded);
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

/** "Did you mean…?", or else the choices after `lead`. */
export function suggest(word: string, candidates: Iterable<string>, lead: string): string | undefined {
  const choices = [...new Set(candidates)];
  const match = closest(word, choices);
  if (match !== undefined) return `Did you mean "${match}"?`;
  if (choices.length === 0) return undefined;
  const more = choices.length > MAX_LISTED ? ` and ${choices.length - MAX_LISTED} more` : "";
  return `${lead} ${choices.slice(0, MAX_LISTED).join(", ")}${more}.`;
}

function fold(word: string): string {
  return word.slice(0, 100).toLowerCase().replace(/[-_ ]/g, "");
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function distance(a: string, b: string): number {
  const rows: number[][] = [];
  const cell = (i: number, j: number): number => (i === 0 || j === 0 ? i + j : (rows[i]?.[j] ?? Infinity));
  for (let i = 1; i <= a.length; i++) {
    const row: number[] = (rows[i] = []);
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        cell(i - 1, j) + 1,
        cell(i, j - 1) + 1,
        cell(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]),
        swapped ? cell(i - 2, j - 2) + 1 : Infinity,
      );
    }
  }
  return cell(a.length, b.length);
}
