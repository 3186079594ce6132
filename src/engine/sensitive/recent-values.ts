import { maskOf } from './masks.js';

/** At least so many are remembered. */
const WINDOW = 25_000;
/** A shorter value, such as a check code, would be found in every count and id. */
const SHORTEST = 5;
/** A value this long is no accident even in the middle of a word, as in a line of fixed fields. */
const UNMISTAKABLE = 8;
/** A longer value is found piece by piece, and so also where an error has cut it short, as PostgreSQL's do at 64. */
const PIECE = 32;
const WORD = /[\p{L}\p{N}]/u;

/** The values that sensitive fields have lately had, to be found in any text. Adding is on the hot path. */
export class RecentValues {
  #unsorted: string[] = [];
  #earlier: string[] = [];
  /** Made when text is masked. It covers `#earlier`, and `#unsorted` up to `count`. */
  #index: { readonly values: Set<string>; readonly lengths: Set<number>; count: number } | undefined;

  add(value: string): void {
    if (value.length < SHORTEST || this.#unsorted.push(value) < WINDOW) return;
    [this.#earlier, this.#unsorted, this.#index] = [this.#unsorted, [], undefined];
  }

  maskIn(text: string): string {
    const { values, lengths } = this.#currentIndex();
    const longestFirst = [...lengths].sort((a, b) => b - a);
    const isInWord = (at: number) => WORD.test(text[at - 1] ?? '') && WORD.test(text[at] ?? '');
    let [masked, copied] = ['', 0];
    for (let start = 0; start < text.length && values.size > 0; start++) {
      const length = longestFirst.find(
        (each) =>
          start + each <= text.length &&
          values.has(text.slice(start, start + each)) &&
          (each >= UNMISTAKABLE || !(isInWord(start) || isInWord(start + each))),
      );
      if (length === undefined) continue;
      // An accidental match must not hide the start of a real one, so matches may overlap.
      const from = Math.max(start, copied);
      if (start + length <= from) continue;
      const mask = maskOf(text.slice(start, start + length));
      masked = masked.slice(0, start) + text.slice(copied, from) + mask;
      copied = start + length;
    }
    return masked + text.slice(copied);
  }

  #currentIndex() {
    const fresh = this.#index ? this.#unsorted.slice(this.#index.count) : [...this.#earlier, ...this.#unsorted];
    this.#index ??= { values: new Set(), lengths: new Set(), count: 0 };
    this.#index.count = this.#unsorted.length;
    for (const value of fresh.flatMap((given) => piecesOf(given.trim()))) {
      // A field of zeros or of one filler character hides nothing, and would be found everywhere.
      if (value.length < SHORTEST || /^(.)\1*$/s.test(value)) continue;
      this.#index.values.add(value);
      this.#index.lengths.add(value.length);
    }
    return this.#index;
  }
}

/** The last overlaps the one before, so that none is short. */
function piecesOf(value: string): string[] {
  return Array.from({ length: Math.ceil(value.length / PIECE) }, (_, index) => {
    const end = Math.min((index + 1) * PIECE, value.length);
    return value.slice(Math.max(0, end - PIECE), end);
  });
}
