// Checkpoint commits and searches in a repository that holds a million old executions, against an all but empty one.
import { equal } from 'node:assert/strict';
import { join } from 'node:path';
import { noCounts } from '../../dist/engine/checkpoint.js';
import { statusCode } from '../../dist/repository/columns.js';
import { TABLES } from '../../dist/repository/migrations/migrations.js';
import { createInstance } from '../../dist/repository/new-executions.js';
import { openRepository } from '../../dist/repository/open-repository.js';
import { searchInstances } from '../../dist/repository/search-instances.js';
import { RepositoryThreads } from '../../dist/repository/thread-store.js';
import { alternate, ratioOf } from '../compare.mjs';

export const figures = {
  'history-commit': {
    target: 1.2,
    atMost: true,
    compares: 'The time of a checkpoint among a million old executions, against none',
  },
  'history-search': {
    target: 1.2,
    atMost: true,
    compares: 'The same for the latest jobs, and a search by name or by status: whichever slows most',
  },
};

const STEP = { stepName: 'load', partition: -1 };
const HISTORY = ['JOBINSTANCE', 'JOBEXECUTION', 'STEPTHREADEXECUTION', 'STEPTHREADINSTANCE'];
const PAGE = { offset: 0, limit: 50 };
const ID = /^(FK_(LATEST_)?)?(JOBINSTANCE|JOBEXEC|STEPEXEC)ID$/;

async function startStep(tables, jobName) {
  const source = { appName: 'app', appFolder: '/', jobXmlName: 'job', jobFile: null, jobXml: null, workFolder: '/' };
  const lease = { owner: { host: 'here', pid: 1, startToken: '' }, durationMs: 60_000 };
  const instance = { jobName, submitter: 'bench', restartable: true, autoRestartLimit: 0, source };
  const threads = new RepositoryThreads(
    tables,
    await createInstance(tables, instance, { parameters: {}, secrets: {}, lease }),
  );
  return { threads, stepExecutionId: await threads.start(STEP, { generation: 0, partitioned: false, parentId: null }) };
}

/** Copies the rows of the one execution that is there, as completed long ago. */
async function addHistory({ database }, count) {
  const connection = database.connect();
  const past = `'2020-01-01 00:00:00.000'`;
  await connection.execute(
    `UPDATE JOBINSTANCE SET BATCHSTATUS = ${statusCode('COMPLETED')}, CREATETIME = ${past}, UPDATETIME = ${past}`,
  );
  for (const table of HISTORY) {
    const columns = Object.keys(TABLES.get(table).columns).map((name) => (ID.test(name) ? 'n' : name));
    await connection.execute(`WITH RECURSIVE ids (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM ids WHERE n <= ${count})
      INSERT INTO ${table} SELECT ${columns} FROM ids, ${table}`);
  }
  // Old history has long since left the write-ahead log.
  await connection.query('PRAGMA wal_checkpoint(TRUNCATE)');
  await connection.close();
}

async function msPerCommit({ tables }, commits) {
  const { threads, stepExecutionId } = await startStep(tables, 'recent');
  const start = performance.now();
  for (let sequence = 1; sequence <= commits; sequence++) {
    await threads.saveCheckpoint(
      STEP,
      { sequence, stepExecutionId, counts: noCounts(), progress: null, userData: null },
      [],
    );
  }
  return (performance.now() - start) / commits;
}

async function msPerSearch({ tables }, filter) {
  const start = performance.now();
  for (let count = 0; count < 10; count++) equal((await searchInstances(tables, filter, PAGE)).length, PAGE.limit);
  return (performance.now() - start) / 10;
}

export async function measure({ quick, folder }) {
  const [old, empty] = await Promise.all(
    ['old.db', 'empty.db'].map((name) => openRepository(`sqlite:${join(folder, name)}`)),
  );
  await startStep(old.tables, 'old');
  await addHistory(old, quick ? 100_000 : 1_000_000);
  async function compared(time, count) {
    const rounds = await alternate({ old: () => time(old), empty: () => time(empty) }, count);
    return ratioOf(rounds, (round) => [round.old, round.empty], 'ms');
  }

  // Each round leaves a running job behind, and those are what the searches find.
  const commit = await compared((repository) => msPerCommit(repository, quick ? 50 : 100), 61);
  const searches = [];
  for (const filter of [{}, { jobName: 'recent' }, { batchStatuses: ['STARTING', 'STARTED'] }]) {
    searches.push(await compared((repository) => msPerSearch(repository, filter), 21));
  }
  await Promise.all([old.close(), empty.close()]);
  return { 'history-commit': commit, 'history-search': searches.sort((a, b) => b.ratio - a.ratio)[0] };
}
