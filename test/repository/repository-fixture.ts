import { onTestFinished, vi } from 'vitest';
import { OrderedConnection } from '../../src/database/ordered-connection.js';
import { noCounts } from '../../src/engine/checkpoint.js';
import { endExecution, markStarted } from '../../src/repository/execution-lifecycle.js';
import { findExecution, runningExecutions } from '../../src/repository/executions.js';
import { appendLogBlocks } from '../../src/repository/job-logs.js';
import { forgetServant, recordServant, renewLeases } from '../../src/repository/leases.js';
import { createInstance } from '../../src/repository/new-executions.js';
import { openRepository } from '../../src/repository/open-repository.js';
import { contenders, findTerms, latestTerms } from '../../src/repository/scheduler/job-terms.js';
import { RepositoryThreads } from '../../src/repository/thread-store.js';
import { connectTo } from '../support/database.js';

export const owner = { host: 'here', pid: 1, startToken: '' };
export const place = { logPath: '/logs/', serverId: 'here', restUrl: null, operationGroups: [] };
export const step = { stepName: 'load', partition: -1 };
export const topLevel = { generation: 0, partitioned: false, parentId: null };
export const everything = { offset: 0, limit: 1000 };

const source = {
  appName: 'payroll',
  appFolder: '/apps/payroll',
  jobXmlName: 'pay',
  jobFile: null,
  jobXml: '<job id="päy"/>',
  workFolder: '/work',
  deployed: true,
};

export const newExecution = (parameters = {}, durationMs = 60_000) => ({
  parameters,
  secrets: {},
  lease: { owner, durationMs },
});

export async function open(url: string) {
  const repository = await openRepository(url);
  onTestFinished(() => repository.close());
  return repository;
}

export const submit = (tables, instance = {}, execution = newExecution()) =>
  createInstance(
    tables,
    { jobName: 'pay', submitter: 'ann', restartable: true, autoRestartLimit: 0, source, ...instance },
    execution,
  );

/** An execution whose first step has started. */
export async function running(tables, execution = newExecution()) {
  const ids = await submit(tables, {}, execution);
  await markStarted(tables, ids, place);
  const threads = new RepositoryThreads(tables, ids);
  const stepExecutionId = await threads.start(step, topLevel);
  const checkpoint = (sequence: number, more = {}) => ({
    sequence,
    stepExecutionId,
    counts: { ...noCounts(), READ_COUNT: sequence, COMMIT_COUNT: sequence },
    records: sequence,
    progress: 0.1,
    reader: sequence,
    writer: null,
    userData: null,
    finished: null,
    ...more,
  });
  return { ...ids, ids, threads, stepExecutionId, checkpoint };
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Notes each statement that any connection completes, with its values, until `stop`. */
export function recordStatements() {
  const statements = new Map<string, unknown[]>();
  const spies = (['query', 'execute', 'defer'] as const).map((method) => {
    const original = OrderedConnection.prototype[method];
    return vi.spyOn(OrderedConnection.prototype, method).mockImplementation(async function (sql, values, ...rest) {
      const result = await original.call(this, sql, values, ...rest);
      statements.set(sql, values);
      return result;
    });
  });
  return { statements, stop: () => spies.map((spy) => spy.mockRestore()) };
}

/** From its submission to its end, with all that its controller does meanwhile. */
export async function statementsOfARun(tables) {
  const { statements, stop } = recordStatements();
  const { threads, checkpoint, executionId, stepExecutionId } = await running(tables, newExecution({ a: 'b' }));
  const reject = { stepExecutionId, recordNumber: 1, phase: 'read', position: null, raw: null, cause: 'bad' };
  await recordServant(tables, executionId, owner);
  await threads.find(step);
  await threads.saveCheckpoint(step, checkpoint(1), [reject]);
  await appendLogBlocks(tables, executionId, [{ partPath: 'part.1.log', text: 'line\n' }]);
  await renewLeases(tables, [executionId], 1000);
  await runningExecutions(tables);
  await findTerms(tables, executionId);
  await latestTerms(tables, { appName: 'payroll', jobXmlName: 'never-run', deployed: true });
  await contenders(tables);
  await findExecution(tables, executionId);
  await forgetServant(tables, executionId, owner);
  await endExecution(tables, executionId, { batchStatus: 'COMPLETED' });
  stop();
  return statements;
}

export async function runScript(url: string, script: string) {
  const db = connectTo(url);
  for (const sql of script.split(';').filter((text) => text.trim()))
    await db.execute(sql.replace(/--.*/g, '').replace(/\s+/g, ' ').trim());
}
