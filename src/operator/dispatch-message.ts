// What a dispatch message shows to selectors, under Liberty's names.
import { type PartitionWork, TOP_LEVEL } from '../engine/runtime.js';
import type { Properties } from '../job/context.js';
import { Settings } from '../job/settings.js';
import type { BrokerMessage } from '../messaging/broker.js';
import { isSelectableName } from '../messaging/selector/index.js';
import type { DispatchRequest, NewRequest, WorkKey } from '../repository/dispatch/requests.js';
import { defaultModule, type JobSource } from '../repository/instances.js';
import { MASK } from './secrets.js';

const PREFIX = 'com_ibm_ws_batch_';
const EXECUTION_ID = `${PREFIX}internal_jobExecutionId`;
const INSTANCE_ID = `${PREFIX}internal_jobInstanceId`;
const HIGHEST_PRIORITY = 9;
const LONGEST_SELECTABLE_VALUE = 1024;
/** So that a message which nobody selects does not stay for ever. It is sent again if its work still waits. */
const LIFETIME_MS = 7 * 24 * 60 * 60_000;

export const WORK_TYPE = `${PREFIX}work_type`;
export const APPLICATION = `${PREFIX}applicationName`;
/** Set on a sub-job's message. */
export const TOP_JOB = `${PREFIX}topJobInstanceId`;
/** Set on the message for work that requires capabilities, which no selector of an executor's could test. */
export const ADDRESSEE = `${PREFIX}internal_executorId`;

/** `parameters` have their secrets masked, and those are left out. */
export function requestFor(
  queue: string,
  source: JobSource,
  parameters: Properties,
  work: 'Start' | 'Restart' | PartitionWork,
): NewRequest {
  const settings = new Settings('the job parameters', parameters);
  const priority = settings.integer(`${PREFIX}message_priority`);
  if ((priority ?? 0) > HIGHEST_PRIORITY)
    throw settings.invalid(`${PREFIX}message_priority`, `from 0 to ${HIGHEST_PRIORITY}`);

  const selectable = Object.entries(parameters).filter(
    ([name, value]) =>
      isSelectableName(name) && !name.startsWith(PREFIX) && value !== MASK && value.length <= LONGEST_SELECTABLE_VALUE,
  );
  const own = {
    applicationName: source.appName,
    moduleName: source.moduleName ?? defaultModule(source.appName),
    ...(source.subJob && { topJobInstanceId: source.subJob.topInstanceId }),
    majorVersion: 1,
    internal_minorVersion: 2,
    ...(typeof work === 'string'
      ? { work_type: 'Job', internal_jobOperation: work }
      : {
          work_type: 'Partition',
          internal_jobOperation: 'PartitionExecute',
          stepName: work.stepName,
          partitionNum: work.partition.index,
        }),
  };
  const properties = Object.fromEntries([
    ...selectable,
    ...Object.entries(own).map(([name, value]) => [PREFIX + name, value]),
  ]);
  const prompt = { properties, priority };
  return typeof work === 'string'
    ? { queue, prompt, delayMs: settings.integer(`${PREFIX}message_deliveryDelay`) }
    : { queue, prompt, work };
}

export function messageFor({ key, prompt, instanceId, work }: DispatchRequest, executorId?: string): BrokerMessage {
  const ids = { [EXECUTION_ID]: BigInt(key.executionId), ...(!work && { [INSTANCE_ID]: BigInt(instanceId) }) };
  return {
    body: describeWork(key),
    properties: { ...prompt.properties, ...ids, ...(prompt.requires && executorId && { [ADDRESSEE]: executorId }) },
    priority: prompt.priority,
    expiresInMs: LIFETIME_MS,
  };
}

/** All that an executor believes of a message: which work to look up. */
export function keyIn({ properties }: BrokerMessage): WorkKey | undefined {
  const executionId = Number(properties[EXECUTION_ID]);
  const partition = Number(properties[`${PREFIX}partitionNum`] ?? TOP_LEVEL);
  const isValid = Number.isSafeInteger(executionId) && Number.isInteger(partition) && Math.abs(partition) < 2 ** 31;
  return isValid ? { executionId, stepName: String(properties[`${PREFIX}stepName`] ?? ''), partition } : undefined;
}

export function describeWork({ executionId, stepName, partition }: WorkKey): string {
  return `${partition === TOP_LEVEL ? '' : `partition ${partition} of step ${stepName} of `}job execution ${executionId}`;
}
