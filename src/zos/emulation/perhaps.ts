import { nearName } from '../../messages/near-name.js';

/** For the end of a clause, where `didYouMean` gives a sentence. */
export function perhaps(name: string, candidates: Iterable<string>): string {
  const nearest = nearName(name, candidates);
  return nearest === undefined ? '' : ` (perhaps ${nearest})`;
}
