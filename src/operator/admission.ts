// From a request to all that a new execution needs.

import { faultIn } from '../engine/overrides.js';
import { gridJobId } from '../job/grid/job-id.js';
import { schedulerMessages } from '../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../messages/errors.js';
import { NO_QUEUE } from '../repository/dispatch/requests.js';
import type { ExecutionIds } from '../repository/executions.js';
import type { InstanceRecord, JobDefinitionRecord, JobSource } from '../repository/instances.js';
import type { NewExecution } from '../repository/new-executions.js';
import { insertTerms } from '../repository/scheduler/job-terms.js';
import type { Tables } from '../repository/schema.js';
import { type Caller, requireAdministrator } from './access.js';
import { declaredSecrets } from './declared-secrets.js';
import type { JobQueue, Launcher } from './launcher.js';
import { checkParameters } from './parameters.js';
import { prepareJob } from './prepare-job.js';
import { identifyWork, refuseKnownWork } from './scheduler/same-work.js';
import { satisfies } from './scheduler/terms.js';
import { separateSecrets } from './secrets.js';

/** For a clock that is a little off, or a request that was slow. */
const START_GRACE_MS = 60_000;
const MAX_REASON_LENGTH = 250;

export interface GivenParameters {
  readonly parameters: Readonly<Record<string, unknown>>;
  /** Parameters that are never shown. */
  readonly secretNames?: readonly string[];
}

export interface AdmissionRequest extends GivenParameters, Pick<NewExecution, 'within' | 'override'> {
  /** The job waits in the repository until then, and a server starts it. */
  readonly startAt?: Date;
  /** An administrator's reason for letting it do work that an earlier instance has. */
  readonly allowDuplicate?: string;
}

interface Entrance {
  readonly tables: Tables;
  readonly launcher: Launcher;
  /** Set on a dispatcher. */
  readonly queue: JobQueue | undefined;
}

interface Admission {
  readonly definition: JobDefinitionRecord;
  readonly execution: NewExecution;
  begin(ids: ExecutionIds): void;
}

/** `earlier` is the instance, for a restart. */
export async function admit(
  { tables, launcher, queue }: Entrance,
  source: JobSource,
  given: AdmissionRequest,
  earlier?: InstanceRecord,
): Promise<Admission> {
  const [parameters, secretNames] = [checkParameters(given.parameters), given.secretNames ?? []];
  const delayMs = given.startAt && delayUntil(given.startAt);
  if (queue) {
    const { requestFor } = await import('./dispatch-message.js');
    const { subJob } = source;
    const jobName = subJob ? gridJobId({ jobName: subJob.topJobName, instanceId: subJob.topInstanceId }) : '';
    if (!earlier && !subJob && given.allowDuplicate === undefined) await refuseKnownWork(tables, source, parameters);
    const declared = await declaredSecrets(tables, source, parameters);
    const masked = separateSecrets(parameters, [...secretNames, ...declared, ...launcher.secretParameters]);
    const request = requestFor(queue.name, source, masked.parameters, earlier ? 'Restart' : 'Start');
    return {
      definition: earlier ?? { jobName, restartable: true, autoRestartLimit: 0, source },
      execution: { ...masked, request: { ...request, delayMs: delayMs ?? request.delayMs }, within: given.within },
      begin: () => queue.prompt(),
    };
  }

  const current = (earlier && launcher.currentSource?.(source)) ?? source;
  const { job, definition, terms, ...masked } = await prepareJob(
    { source: current, jobName: earlier?.jobName ?? '', parameters, secretNames },
    launcher,
  );
  const fault = given.override && faultIn(given.override, job.model);
  if (fault) throw new InvalidInputError(fault);
  const { capabilities } = launcher;
  if (capabilities && !satisfies(capabilities, terms.requires))
    throw new InvalidInputError(schedulerMessages.notCapable(definition.jobName, terms.requires ?? '', capabilities));

  // What lies at an input's path today says nothing of what a delayed job will read.
  const isTooEarly = delayMs !== undefined && terms.identity?.files.length;
  const work = isTooEarly ? undefined : await identifyWork(terms, launcher.surroundings?.(job.source));
  const within: NewExecution['within'] = async (tx, ids) => {
    await given.within?.(tx, ids);
    await work?.claim(tx, ids.instanceId);
    if (work && delayMs === undefined) await insertTerms(tx, ids.executionId, work.terms);
  };
  if (delayMs !== undefined) {
    const request = { queue: NO_QUEUE, prompt: { properties: {}, requires: terms.requires }, delayMs };
    return { definition, execution: { ...masked, within, request }, begin() {} };
  }
  return {
    definition,
    execution: { ...masked, within, lease: launcher.leaseTerms() },
    begin: (ids) => launcher.launch(ids, job),
  };
}

/** For what only an administrator may do, and only with a reason for the audit trail. */
export function requireReason(caller: Caller, action: string, reason: string): void {
  requireAdministrator(caller, action);
  if (reason.trim() === '' || reason.length > MAX_REASON_LENGTH)
    throw new InvalidInputError(schedulerMessages.needsReason(action, MAX_REASON_LENGTH));
}

/** A time that is long past is more likely a mistyped date than a wish to start now. */
function delayUntil(startAt: Date): number {
  const delayMs = startAt.getTime() - Date.now();
  if (delayMs < -START_GRACE_MS) throw new InvalidInputError(schedulerMessages.startIsPast(startAt.toISOString()));
  return Math.max(0, delayMs);
}
