// The scheduler's say when a server is about to take queued work, whose definition it is the first to read.

import type { Launcher } from '../../operator/launcher.js';
import type { PreparedJob } from '../../operator/prepare-job.js';
import { identifyWork } from '../../operator/scheduler/same-work.js';
import { satisfies } from '../../operator/scheduler/terms.js';
import { takeTurn } from '../../operator/scheduler/turns.js';
import { transact } from '../../repository/dialect/transact.js';
import { type DispatchRequest, findRequest, holdRequest } from '../../repository/dispatch/requests.js';
import { lockExecution } from '../../repository/executions.js';
import { nameInstance } from '../../repository/instances.js';
import { maskSecrets } from '../../repository/new-executions.js';
import { replaceTerms } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';

/**
 * False if the work stays in the repository, where it takes up no executor's slot, to be sent again when it may start.
 * Throws an `InvalidInputError` if it must not run at all.
 */
export async function admitQueued(
  tables: Tables,
  launcher: Launcher,
  request: DispatchRequest,
  { job, terms, parameters, secrets }: PreparedJob,
): Promise<boolean> {
  const { key, instanceId } = request;
  const isCapable = satisfies(launcher.capabilities ?? {}, terms.requires);
  const whileQueued = (write: (tx: Tables) => Promise<void>) =>
    transact(tables, async (tx) => {
      await lockExecution(tx, key.executionId);
      if (await findRequest(tx, key)) await write(tx);
    });
  if (!request.work) {
    await whileQueued(async (tx) => {
      await nameInstance(tx, instanceId, job.model.id);
      await maskSecrets(tx, key.executionId, { parameters, secrets });
      await replaceTerms(tx, key.executionId, terms);
    });
  }
  // A server that cannot run the job may not see its files either.
  if (!request.work && terms.identity && isCapable) {
    const work = await identifyWork(terms, launcher.surroundings?.(job.source));
    await whileQueued(async (tx) => {
      await work.claim(tx, instanceId);
      await replaceTerms(tx, key.executionId, work.terms);
    });
  }
  if (isCapable && (request.work || !(await takeTurn(tables, key.executionId)))) return true;
  await holdRequest(tables, request, terms.requires);
  return false;
}
