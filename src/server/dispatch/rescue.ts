import { errorMessage } from '../../engine/failure.js';
import { dispatchMessages } from '../../messages/catalogue/dispatch.js';
import type { Message } from '../../messages/message.js';
import type { BatchService } from '../../operator/batch-service.js';
import { BatchRuntimeException } from '../../operator/errors.js';
import type { JobQueue } from '../../operator/launcher.js';
import { dueRestarts, forgetDueRestart } from '../../repository/dispatch/due-restarts.js';
import { type ExecutionIds, executionsOfInstance, findExecution } from '../../repository/executions.js';
import type { Tables } from '../../repository/schema.js';
import { moveWatch } from '../../repository/wsgrid/watches.js';
import type { Applications } from '../rest/dependencies.js';

export interface RescueSetup {
  readonly tables: Tables;
  readonly service: BatchService;
  readonly applications: Applications;
  readonly queues: readonly JobQueue[];
  log(message: Message): void;
}

/** Restarts jobs that lost their executor, each the way that it came. Of several servers that try, one succeeds. */
export async function restartLostJobs({ tables, service, applications, queues, log }: RescueSetup): Promise<void> {
  for (const { executionId, appName, queue: queueName } of await dueRestarts(tables)) {
    const queue = queues.find(({ name }) => name === queueName);
    const isWithinReach = queueName === null ? (await applications.list()).some(({ name }) => name === appName) : queue;
    if (!isWithinReach) continue;
    // A WSGrid that has called the restart off tells its scheduler that the job has ended.
    const within = async (tx: Tables, next: ExecutionIds) => {
      if (!(await forgetDueRestart(tx, executionId))) throw new BatchRuntimeException(dispatchMessages.calledOff());
      await moveWatch(tx, executionId, next.executionId);
    };
    try {
      const next = await service.through(queue).restart(executionId, { parameters: {}, keepParameters: true, within });
      log(dispatchMessages.restartedByItself(next.instanceId, next.executionId));
    } catch (error) {
      if (!(error instanceof BatchRuntimeException)) throw error;
      if (await isNewest(tables, executionId))
        log(dispatchMessages.notRestartedByItself(executionId, errorMessage(error)));
    }
    await forgetDueRestart(tables, executionId);
  }
}

async function isNewest(tables: Tables, executionId: number): Promise<boolean> {
  const execution = await findExecution(tables, executionId);
  const [newest] = execution ? await executionsOfInstance(tables, execution.instanceId) : [];
  return newest?.executionId === executionId;
}
