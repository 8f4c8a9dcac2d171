/** Helpers for messages to users. */

/** Edits, swaps of neighbours included, that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) =>
    Array.from({ length: b.length + 1 }, (_, j) => i + j),
  );
  for (let i = 1; i <= a.length; i++)
    for (let j = 1; j <= b.length; j++) {
      const substitution = d[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? d[i - 2][j - 2] + 1 : Infinity;
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, substitution, swap);
    }
  return d[a.length][b.length];
}

function nearestWord(word: string, known: readonly string[]): string | undefined {
  const typed = word.slice(0, 60).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 2)) + 0.5;
  for (const candidate of known.slice(0, 1000)) {
    const name = candidate.slice(0, 60).toLowerCase();
    const extended = name.length > 2 && typed.startsWith(name);
    const distance = Math.min(editDistance(typed, name), extended ? 1.25 : Infinity);
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

export function listOf(words: readonly string[], most: number = 30): string {
  const rest = words.length - most;
  return words.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** A remedy for a word that is not among the known ones. */
export function suggestion(word: string, known: readonly string[]): string {
  if (known.length === 0) return 'There are none to choose from';
  const nearest = nearestWord(word, known);
  return `${nearest === undefined ? '' : `Did you mean "${nearest}"? `}Known here: ${listOf(known)}`;
}

/** A number to a few significant digits, without trailing zeros. */
export function rounded(value: number, digits: number = 4): string {
  const short = Number(value.toPrecision(digits));
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

export function gigabytes(bytes: number): string {
  return `${rounded(bytes / 2 ** 30, 3)} GB`;
}
