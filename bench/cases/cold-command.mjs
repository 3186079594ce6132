// From the start of the process to its end. Both repositories are there already, and the files are in the page cache.
import { alternate, ratioOf } from '../compare.mjs';
import { Contest } from '../fees/contest.mjs';
import { springBatch } from '../peers/spring.mjs';
import { withPostgres } from '../postgres.mjs';

export const target = 0.333;
export const atMost = true;
export const compares = 'The whole time of a cold command that loads 10 rows';
export const peer = 'Spring Batch';

export function measure({ quick, folder, uses }) {
  const spring = springBatch({ startsQuickly: true });
  uses(spring.versions);
  const setup = { from: 'file', to: 'table', rows: 10, chunk: 1000 };
  return withPostgres(async (url) => {
    const { zbatch, springBatch } = new Contest({ folder, url, spring, ...setup });
    await alternate({ zbatch, springBatch }, 1);
    const rounds = await alternate({ zbatch, springBatch }, quick ? 3 : 7);
    return ratioOf(rounds, (round) => [round.zbatch.wholeSeconds, round.springBatch.wholeSeconds], 's');
  });
}
