import { expect, test } from 'vitest';
import { markScheduled } from '../../src/repository/scheduler/schedules.js';
import { searchInstances } from '../../src/repository/search-instances.js';
import { findOutcome, insertOutcome, settleOutcome } from '../../src/repository/wsgrid/outcomes.js';
import { deleteWatch, lapsedWatches, renewWatch } from '../../src/repository/wsgrid/watches.js';
import { open, submit } from './repository-fixture.js';

/** What lrcmd and WSGrid ask of every database. */
export function wsgridTablesSuite(newUrl) {
  const fresh = async () => (await open(await newUrl())).tables;

  test("a request's first outcome stands", async () => {
    const tables = await fresh();
    const [first, second] = ['a'.repeat(64), 'b'.repeat(64)];
    const started = { fingerprint: 'f'.repeat(64), started: { instanceId: 3, executionId: 4 } };
    const refused = { fingerprint: null, refusal: 'zu spät' };
    await insertOutcome(tables, first, started);
    expect(await settleOutcome(tables, first, refused)).toEqual(started);
    await settleOutcome(tables, second, refused);
    await expect(insertOutcome(tables, second, started)).rejects.toThrow();
    expect(await findOutcome(tables, second)).toEqual(refused);
  });

  test('a watch lapses unless it is renewed', async () => {
    const tables = await fresh();
    const watch = { executionId: (await submit(tables)).executionId, silenceSeconds: 600 };
    await renewWatch(tables, watch, 0);
    expect(await lapsedWatches(tables)).toEqual([]);
    await renewWatch(tables, watch, -700_000);
    expect(await lapsedWatches(tables)).toEqual([watch]);
    await deleteWatch(tables, watch.executionId);
    expect(await lapsedWatches(tables)).toEqual([]);
  });

  test("a schedule's jobs are found by its name", async () => {
    const tables = await fresh();
    const [{ instanceId }] = [await submit(tables), await submit(tables)];
    await markScheduled(tables, instanceId, 'nightly');
    const found = await searchInstances(tables, { schedule: 'nightly' }, { offset: 0, limit: 9 });
    expect(found).toMatchObject([{ instanceId }]);
  });
}
