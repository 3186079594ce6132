import { alternate } from '../compare.mjs';
import { springBatch } from '../peers/spring.mjs';
import { withPostgres } from '../postgres.mjs';
import { againstSpring, Contest } from './contest.mjs';

/** zbatch, Spring Batch and the hand-written loop on one fee job. `setup` is a `Contest`'s. */
export function race({ quick, folder, uses }, setup) {
  const spring = springBatch();
  uses(spring.versions);
  return withPostgres(async (url) => {
    const { zbatch, springBatch, byHand } = new Contest({ folder, url, spring, ...setup });
    return againstSpring(await alternate({ zbatch, springBatch }, quick ? 1 : 3), await byHand());
  });
}
