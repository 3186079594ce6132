// A parallel job over a dispatcher and executors of one slot each.
import { expect, test } from 'vitest';
import { JobStatusConstants } from '../../src/index.js';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { EACH_ONCE, INDEX, jobWith, stage } from '../support/parallel-application.js';
import { usePostgres } from '../support/postgres.js';
import { DISPATCHER, executor, topology } from '../support/topology.js';
import { props, v } from '../support/xjcl.js';

const postgres = usePostgres();

const EVENTS = '<batchJmsEvents/>';
const FOR_TOP_JOBS = 'com_ibm_ws_batch_topJobInstanceId IS NULL';
const FOR_SUB_JOBS = 'com_ibm_ws_batch_topJobInstanceId IS NOT NULL';
const ROLLBACK = 'rollBack true, afterCompletion ROLLBACK';
const COMMIT = 'beforeCompletion, afterCompletion COMMIT';
const LONG = { timeout: 400_000 };

const statesOf = ({ lifeCycle, subJobs }) =>
  [lifeCycle, ...subJobs.map((subJob) => subJob.lifeCycle)].map(({ state }) => state).join(' ');
const serversOf = ({ subJobs }) => subJobs.map(({ serverId }) => serverId?.split('/').at(-1));

async function site(job: string) {
  const url = await postgres.newDatabase();
  const { start, workFolder } = topology(url, { 'index.mjs': INDEX, 'jobs/job.xml': job });
  return { url, start, workFolder, ...stage(workFolder) };
}

test(
  '2.8, 2.11 hot/hot: sub-jobs spread over executors, and the job outlives a dispatcher and an executor',
  LONG,
  async () => {
    const { start, ...job } = await site(jobWith({}, `jvm="${v('jvm')}"`, props({ 'zbatch.autoRestart': 1 })));
    const [front, home, away] = await Promise.all([
      start('front', DISPATCHER),
      start('home', executor('', 1)),
      start('away', executor(FOR_SUB_JOBS, 1)),
    ]);
    expect(serversOf(await front.endOf(await front.submit('job', { jvm: 'single' })))).toEqual(['home', 'home']);
    expect([await job.books(), job.synchronized()]).toEqual([EACH_ONCE, `parameterize, begin, ${COMMIT}`]);

    job.hold('-record A3', '-record B3');
    const id = await front.submit('job', { jvm: 'multiple' });
    await job.reached('-record A3', '-record B3');
    const running = await front.job(id);
    expect(serversOf(running).toSorted()).toEqual(['away', 'home']);
    expect(await front.call(`/jobs?topInstanceId=${id}`)).toMatchObject({
      items: Array(2).fill({ topInstanceId: id, jobName: running.lifeCycle.jobId }),
    });
    expect(await front.call('/jobs?topInstanceId=none')).toMatchObject({
      items: [id, 1].map((instanceId) => ({ instanceId, subJobCount: 2 })),
    });

    job.hold('rollBack true');
    for (const server of [front, away]) server.child.kill('SIGKILL');
    await job.reached('rollBack true');
    job.release('-record A3', '-record B3', 'rollBack true');
    const ended = await home.until(id, (report) => statesOf(report) === 'ended ended ended');
    expect(ended.earlierExecutions).toMatchObject([{ error: expect.stringContaining('ZBT3812E') }]);
    expect(job.synchronized()).toBe(`parameterize, begin, ${ROLLBACK}, begin, ${COMMIT}`);
    expect(await job.books()).toEqual(EACH_ONCE);
  },
);

test(
  '2.11 hot/cold: a standby finishes the job after a takeover; 2.3 LifeCycle hears of each state',
  LONG,
  async () => {
    const { start, url, workFolder, ...job } = await site(jobWith());
    const [primary, workers] = await Promise.all([
      start('primary', EVENTS + DISPATCHER + executor(FOR_TOP_JOBS, 1)),
      start('workers', executor(FOR_SUB_JOBS, 1)),
    ]);
    job.hold('idle', '-record A3');
    const id = await primary.submit('job');
    const becomes = (server, wanted: string) => server.until(id, (report) => statesOf(report) === wanted);
    await job.reached('-idle');
    await becomes(primary, 'executing executing submitted');

    // The second sub-job is still on the queue, where a suspension holds it.
    await primary.call(`/jobs/${id}/suspend`, {});
    await becomes(primary, 'suspended suspended submitted');
    job.release('idle');
    expect((await primary.job(id + 2)).waiting).toBe('It is held until it is resumed.');
    await primary.call(`/jobs/${id}/resume`, {});
    await job.reached('-record A3');
    await becomes(primary, 'executing executing submitted');

    for (const server of [primary, workers]) server.child.kill('SIGKILL');
    expect((await zbatch(workFolder, ['takeover', '--all', '--repository', `${url}?tablePrefix=WLP`])).code).toBe(0);
    job.release('-record A3');
    const standby = await start('standby', EVENTS + DISPATCHER + executor('', 1));
    await becomes(standby, 'restartable restartable ended');
    await standby.call(`/jobs/${id}/restart`, {});
    expect(serversOf(await becomes(standby, 'ended ended ended'))).toEqual(['standby', 'standby']);
    expect(job.synchronized()).toBe(`parameterize, begin, ${ROLLBACK}, begin, ${COMMIT}`);
    expect(await job.books()).toEqual(EACH_ONCE);

    const names = Object.fromEntries(Object.entries(JobStatusConstants).map(([name, code]) => [code, name]));
    const told = (jobId: string) =>
      job
        .lines('states')
        .flatMap((line) => (line.startsWith(`${jobId} `) ? names[line.split(' ')[1]] : []))
        .filter((state, index, all) => state !== all[index - 1])
        .join(' ');
    await eventually(
      async () => told('Nightly:000001'),
      (states) => states.endsWith('ENDED'),
    );
    const story =
      'SUBMITTED EXECUTING SUSPEND_PENDING SUSPENDED RESUME_PENDING EXECUTING RESTARTABLE SUBMITTED EXECUTING ENDED';
    expect([told('Nightly:000001'), told('Nightly:000001:000002')]).toEqual([story, story]);
  },
);
