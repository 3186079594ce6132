import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { eventually } from '../../support/eventually.js';
import { startServer, type TestServer } from '../../support/server.js';
import { batchlets, type Job, jobsOf } from '../../support/server-jobs.js';

const app = batchlets({
  daily: `for (const n of [1, 2, 3, 4]) console.log('line ' + n);`,
  monthly: '',
  fails: `throw new Error('No input.');`,
  long: `await gate('go');`,
});

const start = (xml: string) => startServer({ xml, applications: { app } });
const logFiles = ({ folder }: TestServer) =>
  readdirSync(join(folder, 'logs/joblogs'), { recursive: true, encoding: 'utf8' });

/** Waits until just these instances are left, in the repository and on disk. */
const leaves = (server: TestServer, ids: number[]) =>
  eventually(async () => {
    const { items } = await jobsOf(server).call<{ items: Job[] }>('/jobs');
    expect(items.map(({ instanceId }) => instanceId).sort()).toEqual(ids);
    expect(
      logFiles(server)
        .flatMap((name) => /instance\.(\d+)$/.exec(name)?.[1] ?? [])
        .map(Number)
        .sort(),
    ).toEqual(ids);
  });

it('keeps the newest of each job, and all that is running or can be restarted', async () => {
  const server = await start('<zbatch><retention maxInstances="1" interval="100ms"/></zbatch>');
  const jobs = jobsOf(server);
  await jobs.submit('long');
  await jobs.submit('long');
  for (const job of ['monthly', 'daily', 'daily', 'fails', 'fails', 'daily']) await jobs.run(job);
  await leaves(server, [1, 2, 3, 6, 7, 8]);
});

it('removes by age, and what can be restarted only if told to', async () => {
  const server = await start('<zbatch><retention maxAge="2s" includeRestartable="true" interval="100ms"/></zbatch>');
  const jobs = jobsOf(server);
  await jobs.submit('long');
  await jobs.submit('daily');
  await jobs.submit('fails');
  await leaves(server, [1]);
  expect(logFiles(server).filter((name) => !name.startsWith('long'))).toEqual([]);
});

it("writes Liberty's banners, in parts of the configured size", async () => {
  const server = await start('<batchJobLogging maxRecords="4"/><zbatch secretParameters="pin"/>');
  await jobsOf(server).run('daily', { day: 'Monday', pin: '8472-1' });
  const parts = logFiles(server)
    .filter((name) => name.endsWith('.log'))
    .sort();
  expect(parts.map((name) => name.replace(/\d{4}-\d\d-\d\d/, 'DAY'))).toEqual(
    [1, 2, 3].map((part) => `daily/DAY/instance.1/execution.1/part.${part}.log`),
  );
  const text = parts.map((name) => readFileSync(join(server.folder, 'logs/joblogs', name), 'utf8')).join('');
  expect(text).toMatch(
    /=\nStarted invoking execution for a job\n JobInstance id = 1\n JobExecution id = 1\n Job Name = daily\n Job Parameters = \{day=Monday, pin=\*+\}\n=/,
  );
  expect(text).toMatch(/For step name = only\n New top-level step execution id = 1\n.*line 4.*Completed invoking/s);
  expect(text).toMatch(/ Job Batch Status = COMPLETED, Job Exit Status = COMPLETED\n=+\n\n$/);
});

it('writes no job log if that is turned off', async () => {
  const server = await start('<batchJobLogging enabled="false"/>');
  await jobsOf(server).run('daily');
  expect(readdirSync(join(server.folder, 'logs'))).toEqual(['messages.log']);
  expect(await (await server.fetch('/api/v1/executions/1/log')).text()).toBe('');
});
