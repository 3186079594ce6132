import { distance } from 'fastest-levenshtein';

/** Comparing takes time by the square of the length, and nobody types a name this long. */
const MAX_NAME_LENGTH = 200;

/** The candidate that `name` is most likely a misspelling of, if any is close. */
export function nearName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  let nearest: string | undefined;
  let limit = Math.max(2, Math.floor(name.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) > limit) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit && edits < name.length) [nearest, limit] = [candidate, edits - 1];
  }
  return nearest;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const nearest = nearName(name, candidates);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
