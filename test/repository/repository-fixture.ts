import { onTestFinished } from 'vitest';
import { noCounts } from '../../src/engine/checkpoint.js';
import { createInstance, markStarted } from '../../src/repository/execution-lifecycle.js';
import { openRepository } from '../../src/repository/open-repository.js';
import { RepositoryThreads } from '../../src/repository/thread-store.js';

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
