import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { zbatch } from '../../test/support/cli.js';
import { tempFolder } from '../../test/support/folders.js';
import { corpusPath } from '../corpus.js';

const app = join(import.meta.dirname, 'app');
const STATES = ['CA', 'NY', 'OH', 'TX', 'UT', 'WA'];
const CUSTOMERS = Array.from({ length: 1800 }, (_, index) => ({
  id: index + 1,
  state: STATES[index % STATES.length],
  spent: (index * 7919) % 14_000,
}));
const RECIPIENTS = CUSTOMERS.filter(({ spent }) => spent > 7000).map(({ id }) => id);

async function mailer() {
  const folder = tempFolder();
  const db = resolveDatabase('sqlite:mailer.db', folder).connect();
  onTestFinished(() => db.close());
  await db.begin();
  await db.execute('CREATE TABLE customers (id INTEGER, state TEXT, spent INTEGER, mailings INTEGER, campaign TEXT)');
  for (const { id, state, spent } of CUSTOMERS)
    await db.execute('INSERT INTO customers VALUES (?, ?, ?, 0, NULL)', [id, state, spent]);
  await db.commit();

  const job = corpusPath('xjcl', 'Mailer.xml');
  return {
    folder,
    run: (...more: string[]) => zbatch(folder, ['run', job, '--app', app, '-p', 'FILENAME=mail', '--json', ...more]),
    async expectEachMailedOnce({ json, stderr }) {
      expect(json()).toMatchObject({
        lifeCycle: { jobId: 'MailerSample:000001', state: 'ended', returnCode: 0 },
        subJobs: [2, 3, 4].map((id) => ({ lifeCycle: { jobId: `MailerSample:000001:00000${id}`, state: 'ended' } })),
      });
      expect(stderr).toContain(`COMMIT after ${RECIPIENTS.length} mailings`);
      const campaign = 'GENERIC_AD_CAMPAIGN_CODE';
      expect(await db.query('SELECT id, mailings, campaign FROM customers WHERE mailings > 0 ORDER BY id')).toEqual(
        RECIPIENTS.map((id) => ({ id, mailings: 1, campaign })),
      );
      const lines = [1, 2, 3].flatMap((part) =>
        readFileSync(join(folder, `mail.${part}`), 'utf8')
          .trim()
          .split('\n'),
      );
      expect(lines.map((line) => JSON.parse(line).id).sort((a, b) => a - b)).toEqual(RECIPIENTS);
    },
  };
}

test('Mailer runs as it is, as three sub-jobs', async () => {
  const { run, expectEachMailedOnce } = await mailer();
  await expectEachMailedOnce(await run());
});

test('Mailer fails in one sub-job, and a restart goes on from the checkpoints', async () => {
  const { folder, run, expectEachMailedOnce } = await mailer();
  // The 334th of the second sub-job's 600 customers.
  const failed = await run('-p', 'fail.on=1001');
  expect(failed.stderr).toMatch(/ROLLBACK after \d+ mailings/);
  expect(failed.json()).toMatchObject({
    lifeCycle: { state: 'restartable', returnCode: -12 },
    error: expect.stringContaining('Customer 1001 fails'),
  });
  expect(failed.json().subJobs[1]).toMatchObject({ lifeCycle: { state: 'restartable' }, balance: { read: 300 } });

  await expectEachMailedOnce(await zbatch(folder, ['restart', '1', '-p', 'fail.on=-1', '--json']));
  const { steps } = (await zbatch(folder, ['status', '3', '--json'])).json();
  expect(steps[0]).toMatchObject({ stepName: 'IdentifyRecipientsStep', balance: { read: 300 } });
});
