import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { Options } from '../../../src/cli/lrcmd/options.js';
import { timingOf } from '../../../src/cli/lrcmd/recurring-commands.js';
import { serveSchedules } from '../../../src/operator/scheduler/serve-schedules.js';
import { aimAt, desk, GRID_APPLICATION, NIGHTLY, runLrcmd } from '../../support/compute-grid.js';
import { restSite } from '../../support/rest.js';

const start = restSite(GRID_APPLICATION);
const JOB = '-jobid=Nightly:000001';

async function site() {
  const server = await start();
  aimAt(server);
  const as = (user: string, command: string, ...args: string[]) =>
    runLrcmd(`-cmd=${command}`, `-userid=${user}`, '-password=letmein', ...args);
  async function lrcmd(command: string, ...args: string[]) {
    const { code, stdout, stderr } = await as('batchAdmin', command, ...args);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return stdout;
  }
  const reaches = (state: string) =>
    vi.waitFor(async () => expect(await lrcmd('status', JOB)).toContain(`state ${state} (`), { timeout: 60_000 });
  return { ...server, ...desk({}), as, lrcmd, reaches };
}

test('a job is submitted, fails, is restarted, shows its log and code, and is purged', async () => {
  const { lrcmd, nightly, path, read, reaches } = await site();
  expect(await lrcmd('submit', `-xJCL=${nightly}`, `needs=${path('input')}`, 'rc=4')).toBe(
    'ZBT8511I: Job [Nightly:000001] is submitted.\n',
  );
  await reaches('restartable');
  expect(await lrcmd('getBatchJobRC', JOB)).toBe('ZBT8513I: Job [Nightly:000001] has return code -12.\n');
  await lrcmd('restart', '-jobid=Nightly:1', `needs=${nightly}`, 'say=again');
  await reaches('ended');
  expect(await lrcmd('getBatchJobRC', JOB)).toContain('return code 4.');

  const log = await lrcmd('output', JOB);
  expect(log.match(/said \w+/g)).toEqual(['said hello', 'said again']);
  await lrcmd('saveJobLog', JOB, `-fileName=${path('log.txt')}`);
  await lrcmd('saveJobLog', JOB, `-fileName=${path('log.zip')}`);
  expect([read('log.txt'), await lrcmd('getJobLog', JOB)]).toEqual([log, log]);
  expect(readFileSync(path('log.zip'), 'latin1')).toMatch(/^PK[\s\S]*execution\.2\/part\.1\.log/);
  await lrcmd('purge', '-jobid=1');
  expect(await lrcmd('status')).toContain('ZBT8514I');
});

test('a job is suspended, resumed, stopped, cancelled and forcibly cancelled', async () => {
  const { lrcmd, as, nightly, path, reaches } = await site();
  await lrcmd('submit', `-xJCL=${nightly}`, `until=${path('never')}`);
  await reaches('executing');
  expect(await as('batchAdmin', 'getBatchJobRC', JOB)).toMatchObject({
    code: 254,
    stderr: expect.stringContaining('ZBT8526E'),
  });
  await lrcmd('suspend', JOB, '-seconds=0');
  await reaches('suspended');
  await lrcmd('resume', JOB);
  for (const [command, code] of [
    ['stop', -12],
    ['cancel', -8],
    ['forcedCancel', -10],
  ]) {
    await reaches('executing');
    await vi.waitFor(
      async () => expect((await lrcmd('output', JOB)).split('JobExecution id').at(-1)).toContain('said'),
      { timeout: 60_000 },
    );
    await lrcmd(command, JOB);
    await reaches('restartable');
    expect(await lrcmd('getBatchJobRC', JOB)).toContain(`return code ${code}.`);
    if (code !== -10) await lrcmd('restart', JOB);
  }
});

test('jobs of every kind are saved, shown, submitted by name and removed', async () => {
  const { lrcmd, as, nightly } = await site();
  expect(await lrcmd('submit', `-xJCL=${nightly}`, '-job=Post', '-add')).toMatch(
    /\[Post\] is stored[\s\S]*is submitted/,
  );
  expect((await as('batchAdmin', 'submit', `-xJCL=${nightly}`, '-job=Post', '-add')).code).toBe(254);
  expect((await as('batchSubmitter', 'save', `-xJCL=${nightly}`, '-job=Post', '-replace')).code).toBe(254);
  expect(await lrcmd('show', '-job=Post')).toBe(NIGHTLY);
  await lrcmd('save', '-deployedJob=inCode', '-application=payroll', '-job=Post', '-replace');
  expect(await lrcmd('show', '-job=Post')).toContain('stands for the job inCode');
  await as('batchSubmitter', 'submit', '-job=Post');
  await lrcmd('submit', '-deployedJob=hello', '-application=payroll', '-startDate=2099-01-31', '-startTime=22:00:00');
  await lrcmd('remove', '-job=Post');
  expect((await as('batchAdmin', 'submit', '-job=Post')).code).toBe(254);

  const ids = (text: string) => text.match(/\w+:\d+/g);
  expect(ids(await lrcmd('status'))).toEqual(['Nightly:000001', 'inCode:000002', 'hello:000003']);
  expect(ids((await as('batchSubmitter', 'status')).stdout)).toEqual(['inCode:000002']);
  expect(await lrcmd('status', '-jobid=hel*')).toBe('ZBT8512I: Job [hello:000003] is in state pending_submit (10).\n');
  expect(await lrcmd('status', '-jobid=:3')).toContain('[hello:000003]');
  expect((await as('batchAdmin', 'cancel', '-jobid=Nightly:3')).code).toBe(254);
});

test('a recurring request is made, changed, served, shown and cancelled', async () => {
  const { lrcmd, nightly, repository, service, applications, run } = await site();
  const times = ['-startDate=2099-01-31', '-startTime=22:30:00'];
  await lrcmd('submitRecurringRequest', '-request=post', `-xJCL=${nightly}`, '-interval=daily', ...times, 'say=one');
  await lrcmd('modifyRecurringRequest', '-request=post', '-interval=monthly', ...times);
  expect(await lrcmd('getRecurringRequestDetails', '-request=post')).toMatch(/"0 30 22 L \* \*"[\s\S]*say=one/);
  expect(await lrcmd('showAllRecurringRequests')).toContain(
    `[post] is next due at ${new Date('2099-01-31T22:30').toISOString()}`,
  );

  await run('hello');
  await lrcmd(
    'modifyRecurringRequest',
    '-request=post',
    '-interval=daily',
    '-startDate=2001-01-01',
    '-startTime=01:00:00',
  );
  const { tables } = repository;
  await tables
    .updateTable('JOBSCHEDULE')
    .set({ NEXTDUE: Date.now() - 2 * 86_400_000 })
    .execute();
  await serveSchedules({
    tables,
    service,
    finder: applications,
    claimMs: 1000,
    setAside: new Map(),
    reaches: async () => true,
    log() {},
  });
  expect((await lrcmd('showRecurringJobs', '-request=post')).match(/\w+:\d+/g)).toEqual(['Nightly:000002']);
  await lrcmd('cancelRecurringRequest', '-request=post');
  expect(await lrcmd('showAllRecurringRequests')).toContain('ZBT8518I');
});

test('an interval keeps the day and time of the start', () => {
  const cronOf = (interval: string, day: string) =>
    timingOf(new Options([`-interval=${interval}`, `-startDate=${day}`, '-startTime=02:05:09'])).cron;
  expect([cronOf('Weekly', '2031-01-05'), cronOf('monthly', '2031-01-28')]).toEqual(['9 5 2 * * 0', '9 5 2 28 * *']);
  expect(() => cronOf('monthly', '2031-01-30')).toThrow('a day that every month has');
});

test('xJCL that is cut short is refused for that, and not for lack of an application', async () => {
  const { as, write } = await site();
  expect(await as('batchAdmin', 'submit', `-xJCL=${write('cut.xml', NIGHTLY.slice(0, 30))}`)).toMatchObject({
    code: 254,
    stderr: expect.stringMatching(/is not valid.\ntext:1:/),
  });
});

test.each([
  ['-cmd=sumbit', 'Did you mean "submit"'],
  ['-cmd=status -jobId=a:1 -jobid=a:2', '-jobid is given twice'],
  ['-cmd=status -pasword=hidden', 'Did you mean "password"'],
  ['-cmd=status -password hidden', 'given as -password=PASSWORD'],
  ['-cmd=status hidden', 'Argument 2'],
  ['-cmd=purge -job=Post', 'does not take -job'],
  ['-cmd=cancel jobid=hidden', 'does not take a value for jobid'],
  ['-cmd=cancel -jobid=..', '-jobid is wrong'],
  ['-cmd=submit', 'needs -xJCL=FILE'],
  ['-cmd=submit -job=a -xJCL=b', '-job and -xJCL exclude each other'],
  ['-cmd=submit -job=a -startDate=2031-01-31', '-startDate needs -startTime'],
  ['-cmd=submit -job=a -startDate=2031-02-30 -startTime=01:00:00', '-startDate is wrong'],
  ['-cmd=submit -job=a -startDate=2031-02-03 -startTime=24:00:00', '-startTime is wrong'],
  ['-cmd=suspend -jobid=a:1 -seconds=-1', '-seconds is wrong'],
  ['-jobid=a:1', 'needs -cmd'],
])('%s is refused before a server is asked', async (line, fault) => {
  vi.stubEnv('ZBATCH_SERVER', 'not an address');
  const { code, stderr } = await runLrcmd(...line.split(' '));
  expect([code, stderr, stderr.includes('hidden')]).toEqual([254, expect.stringContaining(fault), false]);
});

test('help lists every command with its options', async () => {
  expect((await runLrcmd()).stdout).toContain('-cmd=suspend -jobid=ID -seconds=N\n');
});
