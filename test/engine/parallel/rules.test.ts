// The rules of IBM's design for the Parallel Job Manager, by its sections. Those that need a process to die or a
// server are in test/topology/parallel-job.test.ts and parallel-job.postgres.test.ts.

import { describe, expect, test } from 'vitest';
import { parallelJobManagerContext, RollbackLogicalTXException, subJobContext } from '../../../src/index.js';
import { findTerms } from '../../../src/repository/scheduler/job-terms.js';
import { eventually } from '../../support/eventually.js';
import { failing, raise } from '../../support/jobs.js';
import {
  ALL_RECORDS,
  AT_ONCE,
  gate,
  parallelJob,
  run,
  runForm,
  subJob61,
  topJob61,
  WSSPI,
  workStep,
} from '../../support/parallel-job.js';
import { algorithm, jobStep, results, streams, v, xjcl } from '../../support/xjcl.js';

const TOP = 'Nightly:000001';
const [A, B, C] = [2, 3, 4].map((id) => `${TOP}:00000${id}`);
const IN_TURN = runForm({ [AT_ONCE]: 1 });
const COMMITTED = ['begin', 'beforeCompletion', 'afterCompletion COMMIT'];
const ROLLED_BACK = ['parameterize', 'begin', 'rollBack true', 'afterCompletion ROLLBACK'];

function failsOnceAt(at: string) {
  const fail = failing(new Error(`bad ${at}`));
  return (record: string) => (record === at ? fail() : undefined);
}

const untilAborted = ({ signal }) =>
  new Promise((resolve) => signal.addEventListener('abort', () => resolve(undefined)));

/** Every sub-job waits inside its third record until it is told to end, unless it is a restart. */
async function waitingJob() {
  let waiting = 0;
  const job = await parallelJob({
    record: (record, context) => (record[1] === '3' && ++waiting <= 3 ? untilAborted(context) : undefined),
  });
  await job.start();
  await eventually(
    async () => waiting,
    (count) => count === 3,
  );
  return job;
}

describe('2.1 names', () => {
  test("a top job's name may be a variable, and its id is the name and a number", async () => {
    const job = await parallelJob({}, runForm().replace('Nightly', v('jobname')));
    expect((await job.run({ jobname: 'Payroll' })).lifeCycle.jobId).toBe('Payroll:000001');
  });

  test.each([
    ['<run>', runForm(), undefined],
    ['6.1', topJob61(), subJob61()],
  ])("a sub-job is named by the top job's id, and adds a higher number for its own: %s", async (_, top, saved) => {
    const job = await parallelJob({}, top, saved);
    const { subJobs, batchStatus } = await job.run();
    expect([batchStatus, ...subJobs.map(({ lifeCycle }) => lifeCycle.jobId)]).toEqual(['COMPLETED', A, B, C]);
    expect(await job.report(3)).toMatchObject({ jobName: TOP, topInstanceId: 1 });
    expect(await job.gathered()).toEqual(ALL_RECORDS);
  });

  test("a sub-job's xJCL comes only from the saved jobs", async () => {
    const job = await parallelJob({}, topJob61());
    expect((await job.run()).error).toMatch(/ZBT3817E: Sub-job 1 cannot start: .*saved job.*"part"/);
    await (await job.service.scheduler()).savedJobs.save('part', { jobXml: subJob61() });
    expect((await job.restart()).batchStatus).toBe('COMPLETED');
  });

  test("a sub-job's xJCL must take its name from the variable jobname", async () => {
    const job = await parallelJob({}, topJob61(), subJob61('Fixed'));
    expect(await job.run()).toMatchObject({ error: expect.stringContaining('ZBT3803E'), subJobs: [] });
  });
});

describe('2.2 parallelization', () => {
  test("the name of the sub-job's xJCL is required", async () => {
    const job = await parallelJob({}, topJob61().replace('subjob.name', 'other'));
    await expect(job.run()).rejects.toThrow(/ZBT3801E.*subjob\.name/);
  });

  test("the logical transaction's id is optional, and is else the top job's id", async () => {
    const ids = [];
    for (const more of [{ [`${WSSPI}.logicalTXID`]: 'MONTH-12' }, {}])
      await (await parallelJob({ begin: (txId) => ids.push(txId) }, topJob61(more), subJob61())).run();
    expect(ids).toEqual(['MONTH-12', TOP]);
  });

  test("the Parameterizer gets the job's name, the transaction's id and the step's properties", async () => {
    const given = [];
    const hooks = { parameterize: (...all) => void given.push(...all.slice(0, 3)) };
    await (await parallelJob(hooks, topJob61({ region: 'north' }), subJob61())).run();
    expect(given).toEqual(['Nightly', TOP, { [`${WSSPI}.subjob.name`]: 'part', region: 'north' }]);
  });

  test("it gives the number of sub-jobs, which run at once, and each one's substitution values", async () => {
    const both = gate();
    const begun = new Set();
    const job = await parallelJob({
      parameterize: () => ({ subJobCount: 2, subJobProperties: [{ part: 'X' }, { part: 7 }] }),
      createJobStep: (part) => (begun.add(part).size === 2 ? both.open() : both.opened),
    });
    await job.run();
    expect(await job.gathered()).toEqual(['71', '72', '73', '74', 'X1', 'X2', 'X3', 'X4']);
  });
});

describe('2.3 life cycle', () => {
  test('the top job ends when every sub-job has', async () => {
    const job = await parallelJob();
    await job.run();
    expect(await job.states()).toEqual(['ended', 'ended', 'ended', 'ended']);
  });

  test('an error once processJobStep has run leaves the sub-job and the top job restartable, and both rolled back', async () => {
    const job = await parallelJob({ record: failsOnceAt('B4') }, IN_TURN);
    expect((await job.run()).error).toContain(`ZBT3812E: Sub-job ${B} is in state restartable: Error: bad B4`);
    expect(await job.states()).toEqual(['restartable', 'ended', 'restartable']);
    expect(await job.gathered()).toEqual(['A1', 'A2', 'A3', 'A4', 'B1', 'B2']);
    expect(job.synchronized()).toEqual(ROLLED_BACK);
  });

  test('a sub-job that an operator cancels leaves the top job restartable', async () => {
    const job = await waitingJob();
    await job.service.control({ instanceId: 3 }, 'cancel');
    expect((await job.ended()).error).toContain(`${B} is in state restartable: it was stopped or cancelled`);
    expect(await job.states()).toEqual(Array(4).fill('restartable'));
  });

  test('an error before processJobStep fails the sub-job and the top job for good, with a rollback', async () => {
    const job = await parallelJob({ createJobStep: failsOnceAt('B') }, IN_TURN);
    expect((await job.run()).lifeCycle.returnCode).toBe(-14);
    expect(await job.states()).toEqual(['execution_failed', 'ended', 'execution_failed']);
    expect(job.synchronized()).toEqual(['parameterize', 'begin', 'rollBack false', 'afterCompletion ROLLBACK']);
    await expect(job.restart()).rejects.toThrow(/restart/);
  });

  test('a failed sub-job outweighs a restartable one', async () => {
    const begun = gate();
    const job = await parallelJob({
      parameterize: () => ({ subJobCount: 2, subJobProperties: [{ part: 'A' }, { part: 'B' }] }),
      record: () => begun.opened.then(() => raise(new Error('bad record'))),
      async createJobStep(part, context) {
        if (part === 'A') return;
        begun.open();
        await untilAborted(context);
        throw new Error('no table');
      },
    });
    await job.run();
    expect((await job.states()).slice(0, 2)).toEqual(['execution_failed', 'restartable']);
    expect(job.calls).toContain('rollBack false');
  });
});

describe('2.4 logical transactions', () => {
  test('begin comes before any sub-job, beforeCompletion after all, and afterCompletion last', async () => {
    const seen = [];
    const look = async (txId) => seen.push([txId, ...(await job.states()).slice(1)].join());
    const job = await parallelJob({ begin: look, beforeCompletion: look, afterCompletion: look });
    await job.run();
    expect(seen).toEqual([TOP, `${TOP},ended,ended,ended`, `${TOP},ended,ended,ended`]);
    expect(job.synchronized()).toEqual(['parameterize', ...COMMITTED]);
  });

  test('it holds no resources: what a sub-job has committed stays after a rollback', async () => {
    const job = await parallelJob({ record: failsOnceAt('B3') }, IN_TURN);
    expect((await job.run()).subJobs.map(({ balance }) => balance.written)).toEqual([4, 2]);
  });

  test('beforeCompletion can ask for a rollback, which leaves the job restartable', async () => {
    const job = await parallelJob({ beforeCompletion: failing(new RollbackLogicalTXException('totals differ')) });
    expect((await job.run()).error).toBe('RollbackLogicalTXException: totals differ');
    expect(job.synchronized()).toEqual(ROLLED_BACK.toSpliced(2, 0, 'beforeCompletion'));
    expect(await job.states()).toEqual(['restartable', 'ended', 'ended', 'ended']);
  });

  test.each(['analyze', 'analyzeReturnCode'])('%s can ask for a rollback', async (method) => {
    const job = await parallelJob({ [method]: failing(new RollbackLogicalTXException('enough')) }, IN_TURN);
    expect((await job.run()).lifeCycle.state).toBe('restartable');
    expect(job.synchronized()).toEqual(ROLLED_BACK);
    await job.restart();
    expect(await job.gathered()).toEqual(ALL_RECORDS);
  });

  test('a rollback first cancels the other sub-jobs, and starts none that were still to come', async () => {
    const isWaiting = gate();
    const atRollBack = [];
    const hooks = {
      record(record, context) {
        if (record === 'B1') return isWaiting.opened.then(() => raise(new Error('bad')));
        isWaiting.open();
        return untilAborted(context);
      },
      rollBack: async () => void atRollBack.push(...(await job.states())),
    };
    const job = await parallelJob(hooks, runForm({ [AT_ONCE]: 2 }));
    const { subJobs } = await job.run();
    expect(atRollBack).toEqual(['executing', 'restartable', 'restartable']);
    expect(subJobs.map(({ lifeCycle }) => lifeCycle.returnCode)).toEqual([-8, -12]);
  });

  /** A and B end, and C fails at its third record. Gives the records that the restart does. */
  async function restartedUnder(instructions) {
    let done: string[] = [];
    const fail = failsOnceAt('C3');
    const hooks = { record: (record) => fail(record) ?? void done.push(record), rollBack: () => instructions };
    const job = await parallelJob(hooks, IN_TURN);
    await job.run();
    done = [];
    expect((await job.restart()).batchStatus).toBe('COMPLETED');
    return { done: done.join(' '), states: (await job.states()).slice(1) };
  }

  test('rollBack can have only the restartable sub-jobs restarted', async () => {
    expect((await restartedUnder({ directive: 'RESTARTABLE' })).done).toBe('C3 C4');
  });

  test('rollBack can have all the sub-jobs run again', async () => {
    expect(await restartedUnder({ directive: 'ALL' })).toEqual({
      done: ALL_RECORDS.join(' '),
      states: ['ended', 'ended', 'execution_failed', 'ended', 'ended', 'ended'],
    });
  });

  test('rollBack can add a list of ended sub-jobs to the restartable ones', async () => {
    expect((await restartedUnder({ directive: 'LIST', subJobIds: [B] })).done).toBe('B1 B2 B3 B4 C3 C4');
  });

  test('the instructions are ignored if the job is not restartable', async () => {
    const job = await parallelJob({ createJobStep: failsOnceAt('B'), rollBack: () => ({ directive: 'ALL' }) }, IN_TURN);
    expect((await job.run()).restartable).toBe(false);
    expect(job.log.join()).not.toContain('ZBT3816W');
  });
});

describe('2.5 collector and analyzer', () => {
  test('the collector is called just before each checkpoint, a forced one too', async () => {
    const order = [];
    const job = await parallelJob({
      parameterize: () => ({ subJobCount: 1, subJobProperties: [{ part: 'A' }] }),
      record(record, { step }) {
        order.push(`${record} after ${step.metrics.COMMIT_COUNT} commits`);
        return record === 'A1' ? 'STEP_CONTINUE_FORCE_CHECKPOINT' : undefined;
      },
      collect: () => order.push('collect'),
    });
    await job.run();
    expect(order.join(', ')).toBe(
      'A1 after 0 commits, collect, A2 after 1 commits, A3 after 1 commits, collect, A4 after 2 commits, collect',
    );
  });

  test("each item reaches the analyzer before its sub-job's end, and all before beforeCompletion", async () => {
    const job = await parallelJob();
    await job.run();
    for (const [part, id] of Object.entries({ A, B, C })) {
      expect(job.calls.filter((call) => new RegExp(`^analyze ${part}|${id}|beforeCompletion`).test(call))).toEqual([
        `analyze ${part}1,${part}2`,
        `analyze ${part}3,${part}4`,
        `end ${id} 0`,
        'beforeCompletion',
      ]);
    }
  });

  test("both get the job's name, the transaction's id and the sub-job's id", async () => {
    const given = new Set();
    const note = (name) => (jobName, txId, subJobId) => void given.add([name, jobName, txId, subJobId].join(' '));
    const methods = ['collect', 'analyze', 'analyzeReturnCode'];
    const hooks = Object.fromEntries(methods.map((name) => [name, note(name)]));
    await (await parallelJob(hooks, runForm({ [`${WSSPI}.logicalTXID`]: 'TX' }))).run();
    expect(given).toEqual(new Set(methods.flatMap((name) => [A, B, C].map((id) => `${name} Nightly TX ${id}`))));
  });

  test("the analyzer hears of every sub-job's end, with its return code", async () => {
    const job = await parallelJob({ returnCode: () => 4, record: failsOnceAt('B1') }, IN_TURN);
    await job.run();
    expect(job.calls.filter((call) => call.startsWith('end'))).toEqual([`end ${A} 4`, `end ${B} -12`]);
  });

  test("getReturnCode gives the parallel job's return code, which is else the highest", async () => {
    const returnCode = (part) => ({ A: 2, B: 8, C: 4 })[part];
    const getReturnCode = (jobName, txId) => (jobName === 'Nightly' && txId === TOP ? 3 : 99);
    expect((await (await parallelJob({ returnCode, getReturnCode })).run()).lifeCycle.returnCode).toBe(3);
    expect((await (await parallelJob({ returnCode })).run()).lifeCycle.returnCode).toBe(8);
  });
});

describe('2.6 contexts', () => {
  test("the Parameterizer, the analyzer and the Synchronization share the manager's context", async () => {
    let found: unknown;
    const job = await parallelJob({
      parameterize: (_name, _txId, _properties, context) => parallelJobManagerContext(context).setUserData(['plan']),
      beforeCompletion: (_txId, context) => (found = parallelJobManagerContext(context).getUserData().toSorted()),
    });
    await job.run();
    expect(found).toEqual([...ALL_RECORDS, 'plan']);
  });

  test("the collector, steps, streams and algorithms of one sub-job share that sub-job's context", async () => {
    const mark = (context, name) =>
      subJobContext(context).setUserData([...new Set([...(subJobContext(context).getUserData() ?? []), name])]);
    const artifacts = {
      Stream: (context) => ({ open: () => mark(context, 'stream'), externalizeCheckpointInformation: () => '' }),
      Policy: (context) => ({ ShouldCheckpointBeExecuted: () => mark(context, 'checkpoint') ?? false }),
      Results: (context) => ({ fireResultsAlgorithms: () => mark(context, 'results') ?? 0 }),
      Last: () => ({ processJobStep: () => 'STEP_COMPLETE' }),
    };
    const steps = [workStep('work', streams(['in', 'Stream'])), jobStep('last', 'Last')];
    const job = await parallelJob({ artifacts }, xjcl(run(), algorithm('Policy'), results('Results'), ...steps));
    await job.run();
    expect(job.calls).toEqual(expect.arrayContaining(['analyze stream,B1,checkpoint,B2,B3,B4', 'analyze results']));
  });

  test('a context ends with its scope, and cannot be reached from outside it', async () => {
    const found = [];
    const job = await parallelJob({
      begin(_txId, context) {
        found.push(parallelJobManagerContext(context).getUserData());
        expect(() => subJobContext(context)).toThrow('ZBT3808E');
      },
      createJobStep(_part, context) {
        found.push(subJobContext(context).getUserData());
        expect(() => parallelJobManagerContext(context)).toThrow('ZBT3808E');
      },
    });
    await job.run();
    expect((await job.service.waitFor((await job.start()).executionId)).batchStatus).toBe('COMPLETED');
    expect(found).toEqual(Array(8).fill(null));
  });
});

describe('2.7 operations', () => {
  test.each([
    ['stop', 'commits', 3],
    ['cancel', 'rolls back', 2],
  ])(
    '%s reaches each sub-job, which %s its open work, and the transaction is rolled back',
    async (request, _, kept) => {
      const job = await waitingJob();
      await job.ask(request);
      const { batchStatus, subJobs } = await job.ended();
      expect([batchStatus, ...subJobs.map(({ balance }) => balance.written)]).toEqual(['STOPPED', kept, kept, kept]);
      expect(job.synchronized()).toEqual(ROLLED_BACK);
    },
  );

  test('restart restarts the restartable sub-jobs, in a new logical transaction', async () => {
    const job = await waitingJob();
    await job.ask('cancel').then(job.ended).then(job.synchronized);
    await job.restart();
    expect(await job.states()).toEqual(Array(4).fill('ended'));
    expect(job.synchronized()).toEqual(COMMITTED);
    expect(await job.gathered()).toEqual(ALL_RECORDS);
  });

  test('suspend reaches the sub-jobs and holds back those to come, and resume releases them all', async () => {
    const [reached, go] = [gate(), gate()];
    const record = (name) => (name === 'A1' ? (reached.open() ?? go.opened) : undefined);
    const job = await parallelJob({ record }, IN_TURN);
    await job.start().then(() => reached.opened);
    await job.ask('suspend');
    await job.becomes('suspend_pending', 'suspend_pending');
    go.open();
    await job.becomes('suspended', 'suspended');
    await job.service.control({ instanceId: 2 }, 'cancel');
    await job.ended();

    await job.service.restart({ instanceId: 1 }, { parameters: {}, keepParameters: true });
    await job.ask('suspend');
    await eventually(job.states, ([top]) => top === 'suspended');
    expect((await job.report()).subJobs).toHaveLength(1);
    await job.ask('resume');
    await job.ended();
    expect(await job.gathered()).toEqual(ALL_RECORDS);
  });

  test('purge removes the top job and its sub-jobs', async () => {
    const job = await parallelJob();
    await job.run();
    await job.service.purge(1);
    expect(await job.service.count({})).toBe(0);
    expect(await job.tables.selectFrom('COLLECTEDITEM').selectAll().execute()).toEqual([]);
  });
});

describe('2.9 problem determination', () => {
  test('a sub-job has an end state and a return code as any job has', async () => {
    const job = await parallelJob({ returnCode: () => 4 });
    await job.run();
    expect((await job.report(4)).lifeCycle).toEqual({ jobId: C, state: 'ended', stateCode: 7, returnCode: 4 });
    expect((await job.service.instanceWithId(C)).instanceId).toBe(4);
  });

  test('the names and the links bring a parallel job and its sub-jobs together', async () => {
    const job = await parallelJob();
    await job.run();
    await job.service.waitFor((await job.start()).executionId);
    const found = async (filter) =>
      (await job.service.search(filter, { offset: 0, limit: 9 })).map(({ instanceId }) => instanceId);
    expect(await found({ patterns: { jobName: [`${TOP}*`] } })).toEqual([4, 3, 2]);
    expect(await found({ topInstanceId: 5 })).toEqual([8, 7, 6]);
    expect(await found({ topInstanceId: null })).toEqual([5, 1]);
  });
});

describe('2.10 restart', () => {
  test("the top job keeps its plan and each sub-job's end, so a restart runs only what is unfinished", async () => {
    const job = await parallelJob({ record: failsOnceAt('B3'), returnCode: (part) => (part === 'A' ? 4 : 0) }, IN_TURN);
    await job.run().then(job.synchronized);
    expect((await job.restart()).lifeCycle.returnCode).toBe(4);
    expect(job.calls.join('; ')).toBe(
      `begin; analyze B3,B4; end ${B} 0; analyze C1,C2; analyze C3,C4; end ${C} 0; beforeCompletion; afterCompletion COMMIT`,
    );
  });

  test('a restart rolls back a logical transaction that was left in doubt, and then begins another', async () => {
    const job = await parallelJob({ record: failsOnceAt('A3'), rollBack: failing(new Error('no undo')) }, IN_TURN);
    await job.run();
    expect(job.synchronized()).toEqual(['parameterize', 'begin', 'rollBack true']);
    expect((await job.restart()).batchStatus).toBe('COMPLETED');
    expect(job.synchronized()).toEqual(['rollBack true', 'afterCompletion ROLLBACK', ...COMMITTED]);
  });
});

describe('2.11 disaster recovery', () => {
  test("hot/warm: the job's scheduling criteria also keep its sub-jobs off the standby site", async () => {
    const criteria = `<job-scheduling-criteria><required-capability expression="site = 'main'"/></job-scheduling-criteria>`;
    const job = await parallelJob({}, runForm().replace('<run', `${criteria}<run`));
    await job.run();
    for (const executionId of [1, 2, 3, 4])
      expect((await findTerms(job.tables, executionId)).requires).toBe("site = 'main'");
  });
});
