// A COMMIT that waits in the socket behind a blocked write must not outlive the job that sent it.
import { expect, test } from 'vitest';
import { startZbatch, zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { eventually } from '../support/eventually.js';
import { tempFolder } from '../support/folders.js';
import { numbers } from '../support/jobs.js';
import { usePostgres } from '../support/postgres.js';
import { newLedger } from './transaction-suite.js';

const postgres = usePostgres();

const JOB = `<job id="load" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="s">
    <chunk item-count="10000">
      <reader ref="csvReader"><properties><property name="path" value="in.csv"/></properties></reader>
      <writer ref="sqlWriter">
        <properties>
          <property name="dataSource" value="#{jobParameters['url']}"/>
          <property name="table" value="ledger"/>
        </properties>
      </writer>
    </chunk>
  </step>
</job>`;

const SAME_KEY = 'INSERT INTO ledger VALUES (1)';

/** Kills a job whose only chunk waits for another transaction. */
async function killedWhileBlocked(count: number, lock = SAME_KEY) {
  const { url, database, rows } = await newLedger(await postgres.newDatabase(), 'n INTEGER PRIMARY KEY, note TEXT');
  const lines = numbers(count).map((n) => `${n},${'x'.repeat(100)}\n`);
  const folder = tempFolder({ 'load.xml': JOB, 'in.csv': `n,note\n${lines.join('')}` });
  const holder = connectTo(url);
  await holder.begin();
  await holder.execute(lock);

  const run = startZbatch(folder, ['run', 'load.xml', '-p', `url=${url}`, '--json']);
  const waiting = "SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()";
  const [{ pid }] = await eventually(
    () => database.query(waiting),
    (found) => found.length > 0,
  );
  await zbatch(folder, ['cancel', '1', '--force']);
  expect((await run.ended).json().batchStatus).toBe('FAILED');
  const sessionEnd = () =>
    eventually(
      () => database.query('SELECT 1 FROM pg_stat_activity WHERE pid = ?', [pid]),
      (found) => found.length === 0,
    );
  return { release: () => holder.rollback(), sessionEnd, rows };
}

test.each([
  [3, SAME_KEY],
  [900, SAME_KEY],
  [900, 'LOCK TABLE ledger'],
])('a killed chunk of %i rows stops waiting behind %s, and commits nothing', async (count, lock) => {
  const { release, sessionEnd, rows } = await killedWhileBlocked(count, lock);
  await sessionEnd();
  await release();
  await sessionEnd();
  expect(await rows()).toEqual([]);
});

test('a killed chunk that is too large for the server to see its end commits nothing either', async () => {
  const { release, sessionEnd, rows } = await killedWhileBlocked(5000);
  await release();
  await sessionEnd();
  expect(await rows()).toEqual([]);
});
