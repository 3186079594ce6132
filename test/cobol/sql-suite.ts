// ZBTSQL on one database. `createDatabase` gives the URL of an empty one.
import { expect, onTestFinished, test } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { step } from '../../src/index.js';
import { collectingWriter, listReader, runJob, runStep } from '../../src/testing/index.js';
import { artifactXml, sourceOf, stubOf, useLibrary } from '../support/cobol.js';
import { jobXml } from '../support/job-xml.js';

export function sqlSuite(createDatabase: () => string | Promise<string>) {
  const library = useLibrary('LEDGER');
  const booking = (id: number, AMOUNT: string, MEMO = '', query = '') => ({
    'ENTRY-ID': id,
    AMOUNT,
    MEMO,
    'OTHER-QUERY': query,
  });

  async function book(bookings: object[], options = {}) {
    const url = await createDatabase();
    const connection = resolveDatabase(url, '.').connect();
    onTestFinished(() => connection.close());
    await connection.execute(
      'CREATE TABLE ledger (id INTEGER NOT NULL PRIMARY KEY, amount DECIMAL(15,2), memo VARCHAR(20))',
    );
    const summaries = collectingWriter();
    const xml = jobXml(
      `<step id="book"><properties><property name="zbatch.dataSource" value="ledger"/></properties>`,
      '<chunk item-count="2"><reader ref="bookings"/>',
      artifactXml('processor', 'cobolProcessor', { source: sourceOf('LEDGER'), library, rejectCodes: '8' }),
      '<writer ref="summaries"/>',
      '<skippable-exception-classes><include class="java.lang.Exception"/></skippable-exception-classes></chunk></step>',
    );
    const application = { artifacts: { bookings: (context) => listReader(bookings)(context), summaries } };
    const run = await runJob(xml, { application, dataSources: { ledger: url }, ...options });
    const ids = async () =>
      (await connection.query('SELECT id FROM ledger ORDER BY id')).map((row) => Object.values(row)[0]);
    return { run, ids, summaries: () => summaries.items.map((summary) => Object.values(summary).join()) };
  }

  test('a call sees the statements of those before it, with exact numbers, text and nulls', async () => {
    const { run, summaries } = await book([
      booking(1, '9999999999999.99'),
      booking(2, '-0.10', "it's; --"),
      booking(3, '100', 'Zoë'),
    ]);
    expect(run.failure).toBeNull();
    expect(summaries()).toEqual(['9999999999999.99,1,', "9999999999999.89,1,it's; --", '10000000000099.89,1,Zoë']);
  });

  test('its updates roll back and commit with the checkpoint', async () => {
    const { run, ids } = await book(
      [1, 2, 3, 4, 5].map((id) => booking(id, '1')),
      { failAt: 4 },
    );
    expect(await ids()).toEqual([1, 2]);
    expect(await run.restart()).toMatchObject({ batchStatus: 'COMPLETED', rejects: [] });
    expect(await ids()).toEqual([1, 2, 3, 4, 5]);
  });

  test('STOP RUN takes back its chunk, and is never skipped', async () => {
    const bookings = [booking(1, '1'), booking(2, '1'), booking(3, '1'), booking(4, '1', 'STOP')];
    const { run, ids } = await book(bookings);
    expect([run.failure, await ids()]).toEqual([expect.stringContaining('ZBT9614E'), [1, 2]]);
    bookings[3].MEMO = 'mended';
    expect(await run.restart()).toMatchObject({ batchStatus: 'COMPLETED', rejects: [] });
    expect(await ids()).toEqual([1, 2, 3, 4]);
  });

  test('an SQL error that the program ignores still counts, and a skipped call leaves nothing', async () => {
    const { run, ids } = await book([booking(1, '1'), booking(1, '2'), booking(2, '4', 'REJECT'), booking(3, '8')]);
    expect(run.rejects.map(({ recordNumber }) => recordNumber)).toEqual([2, 3]);
    expect(run.log.join('\n')).toMatch(/SQLSTATE 23505/);
    expect(await ids()).toEqual([1, 3]);
  });

  test('a call that overlaps another is refused, and one left waiting ends with its step', async () => {
    let [first, second] = [];
    const overlapping = step('overlap').batchlet(async (context) => {
      const never = { execute: () => new Promise(() => {}) };
      const call = await stubOf('LEDGER')({ ...context, dataSource: () => never }, { library });
      [first, second] = [call(), call().catch((error) => error.id)];
      return { process() {} };
    });
    expect((await runStep(overlapping)).batchStatus).toBe('COMPLETED');
    expect([first, await second]).toEqual([expect.any(Promise), 'ZBT9620E']);
    expect((await book([booking(1, '1')])).run.batchStatus).toBe('COMPLETED');
  });

  test.each([
    ['COMMIT', /ZBT9616E.*\nCaused by.*COMMIT/],
    ['SELECT * FROM ledger', /ZBT9633E.*Name each column/],
    ['SELECT amount, memo AS "1" FROM ledger', /ZBT9633E.*same name/],
  ])('a program that loops on after the failure of %s is ended', async (query, cause) => {
    const { run, ids } = await book([booking(1, '1', '', query)]);
    expect([run.failure, await ids()]).toEqual([expect.stringMatching(cause), []]);
  });
}
