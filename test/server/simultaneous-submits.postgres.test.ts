import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { usePostgres } from '../support/postgres.js';
import { startServer } from '../support/server.js';
import { batchlets, jobsOf } from '../support/server-jobs.js';

const postgres = usePostgres();

test('200 submits at once to a repository in PostgreSQL all run once', async () => {
  const xml = `<batchPersistence jobStoreRef="store"/><databaseStore id="store" dataSourceRef="jobs"/>
    <dataSource id="jobs" url="${await postgres.newDatabase()}"/><zbatch maxJobs="2"/>`;
  const app = batchlets({ notes: `fs.appendFileSync('ran', context.job.instanceId + '\\n');` });
  const jobs = jobsOf(await startServer({ xml, applications: { app } }));

  const submitted = await Promise.all(Array.from({ length: 200 }, () => jobs.submit('notes')));
  const ended = await Promise.all(submitted.map(jobs.ended));

  expect(ended.map(({ batchStatus }) => batchStatus)).toEqual(Array(200).fill('COMPLETED'));
  const ran = readFileSync(join(jobs.workFolder, 'ran'), 'utf8').trim().split('\n');
  expect(ran.sort()).toEqual(submitted.map(({ instanceId }) => String(instanceId)).sort());
});
