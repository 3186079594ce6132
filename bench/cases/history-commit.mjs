// Checkpoint commits in a repository that holds a million old executions, against an empty one.
import { join } from 'node:path';
import { noCounts } from '../../dist/engine/checkpoint.js';
import { TABLES } from '../../dist/repository/migrations/migrations.js';
import { createInstance } from '../../dist/repository/new-executions.js';
import { openRepository } from '../../dist/repository/open-repository.js';
import { RepositoryThreads } from '../../dist/repository/thread-store.js';
import { compare } from '../compare.mjs';

export const target = 0.83;

const STEP = { stepName: 'load', partition: -1 };
const HISTORY = ['JOBINSTANCE', 'JOBEXECUTION', 'STEPTHREADEXECUTION', 'STEPTHREADINSTANCE'];
const ID = /^(FK_(LATEST_)?)?(JOBINSTANCE|JOBEXEC|STEPEXEC)ID$/;

async function startStep(tables) {
  const source = { appName: 'app', appFolder: '/', jobXmlName: 'job', jobFile: null, jobXml: null, workFolder: '/' };
  const lease = { owner: { host: 'here', pid: 1, startToken: '' }, durationMs: 60_000 };
  const instance = { jobName: 'job', submitter: 'bench', restartable: true, autoRestartLimit: 0, source };
  const threads = new RepositoryThreads(
    tables,
    await createInstance(tables, instance, { parameters: {}, secrets: {}, lease }),
  );
  return { threads, stepExecutionId: await threads.start(STEP, { generation: 0, partitioned: false, parentId: null }) };
}

/** Copies the rows of the one execution that is there. */
async function addHistory({ database }, count) {
  const connection = database.connect();
  for (const table of HISTORY) {
    const columns = Object.keys(TABLES.get(table).columns).map((name) => (ID.test(name) ? 'n' : name));
    await connection.execute(`WITH RECURSIVE ids (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM ids WHERE n <= ${count})
      INSERT INTO ${table} SELECT ${columns} FROM ids, ${table}`);
  }
  // Old history has long since left the write-ahead log.
  await connection.query('PRAGMA wal_checkpoint(TRUNCATE)');
  await connection.close();
}

async function commitRate({ tables }, commits) {
  const { threads, stepExecutionId } = await startStep(tables);
  const start = performance.now();
  for (let sequence = 1; sequence <= commits; sequence++) {
    await threads.saveCheckpoint(
      STEP,
      { sequence, stepExecutionId, counts: noCounts(), progress: null, userData: null },
      [],
    );
  }
  return commits / ((performance.now() - start) / 1000);
}

export async function measure({ quick, folder }) {
  const [old, empty] = await Promise.all(
    ['old.db', 'empty.db'].map((name) => openRepository(`sqlite:${join(folder, name)}`)),
  );
  await startStep(old.tables);
  await addHistory(old, quick ? 100_000 : 1_000_000);
  const rateOf = (repository) => () => commitRate(repository, quick ? 50 : 100);
  const result = await compare({ subject: rateOf(old), baseline: rateOf(empty), rounds: 61, unit: 'commits/s' });
  await Promise.all([old.close(), empty.close()]);
  return result;
}
