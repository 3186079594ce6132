import { isRunning } from '../../job/status.js';
import { gridRequestMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { forgetDueRestart } from '../../repository/dispatch/due-restarts.js';
import type { ExecutionIds } from '../../repository/executions.js';
import { findInstance } from '../../repository/instances.js';
import type { NewExecution } from '../../repository/new-executions.js';
import type { Tables } from '../../repository/schema.js';
import { findOutcome, insertOutcome, type RequestOutcome, settleOutcome } from '../../repository/wsgrid/outcomes.js';
import { mayControlAny } from '../access.js';
import type { GivenParameters } from '../admission.js';
import type { BatchService } from '../batch-service.js';
import { sha256 } from '../digest.js';
import {
  IdempotencyConflict,
  JobExecutionNotRunningException,
  JobSecurityException,
  JobStartException,
  NoSuchJobInstanceException,
} from '../errors.js';
import type { JobRequest, SourceFinder } from '../scheduler/job-request.js';
import { type Following, type FollowRequest, follow } from './follow.js';

export interface Started extends ExecutionIds {
  /** An earlier copy of the request started it. */
  readonly replayed: boolean;
}

const sorted = ({ parameters }: GivenParameters) => Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1));

/**
 * What an enterprise scheduler asks for. Its requests can come twice, late or out of order, so each id of a caller's
 * has one outcome for ever: the execution that it started, or a refusal.
 */
export class GridRequestService {
  readonly #tables: Tables;
  readonly #service: BatchService;

  constructor(tables: Tables, service: BatchService) {
    this.#tables = tables;
    this.#service = service;
  }

  submit(requestId: string, request: JobRequest, finder: SourceFinder, given: GivenParameters): Promise<Started> {
    const { application, job, jobXml, savedJob } = request;
    return this.#once(requestId, ['submit', application, job, jobXml, savedJob, sorted(given)], async (within) =>
      (await this.#service.scheduler()).submit(request, finder, { ...given, within }),
    );
  }

  restart(requestId: string, jobId: string, given: GivenParameters): Promise<Started> {
    return this.#once(requestId, ['restart', jobId, sorted(given)], async (within) => {
      const { instanceId } = await this.#service.instanceWithId(jobId);
      return this.#service.restart({ instanceId }, { ...given, keepParameters: true, within });
    });
  }

  /** Cancels what the request started, or sees to it that it starts nothing. */
  async withdraw(requestId: string): Promise<ExecutionIds> {
    this.#service.requireRole();
    const key = this.#keyOf(requestId);
    const refused = { fingerprint: null, refusal: formatMessage(gridRequestMessages.withdrawn()) };
    const started = startedBy(await settleOutcome(this.#tables, key, refused));
    await this.cancel(started.instanceId);
    return started;
  }

  /** A job that has ended stays as it is, but no longer restarts by itself, and its surviving sub-jobs are cancelled. */
  async cancel(instanceId: number): Promise<void> {
    const { subJobCount } = await this.#service.instance(instanceId, 'control');
    const { executionId, batchStatus } = await this.#service.newestExecution(instanceId);
    if (isRunning(batchStatus) || subJobCount > 0) {
      await this.#service.control(executionId, 'cancel').catch((error) => {
        if (!(error instanceof JobExecutionNotRunningException)) throw error;
      });
    }
    await forgetDueRestart(this.#tables, executionId);
    // It may have restarted by itself meanwhile.
    if ((await this.#service.newestExecution(instanceId)).executionId !== executionId) await this.cancel(instanceId);
  }

  follow(instanceId: number, request: FollowRequest, giveUp?: AbortSignal): Promise<Following> {
    return follow(this.#tables, this.#service, instanceId, request, giveUp);
  }

  async #once(
    requestId: string,
    content: unknown,
    start: (within: NewExecution['within']) => Promise<ExecutionIds>,
  ): Promise<Started> {
    const [key, fingerprint] = [this.#keyOf(requestId), sha256(content)];
    const replay = async (outcome: RequestOutcome) => {
      if ((outcome.fingerprint ?? fingerprint) !== fingerprint)
        throw new IdempotencyConflict(gridRequestMessages.otherRequest(requestId));
      const started = startedBy(outcome);
      if (await findInstance(this.#tables, started.instanceId)) return { ...started, replayed: true };
      throw new NoSuchJobInstanceException(gridRequestMessages.purged(started.instanceId));
    };
    const earlier = await findOutcome(this.#tables, key);
    if (earlier) return replay(earlier);
    try {
      const ids = await start((tx, started) => insertOutcome(tx, key, { fingerprint, started }));
      return { instanceId: ids.instanceId, executionId: ids.executionId, replayed: false };
    } catch (error) {
      const isFinal = error instanceof InvalidInputError && !(error instanceof JobSecurityException);
      if (isFinal && mayControlAny(this.#service.caller))
        return replay(await settleOutcome(this.#tables, key, { fingerprint, refusal: error.message }));
      // Of two copies that race, one fails here.
      const winner = await findOutcome(this.#tables, key);
      if (winner) return replay(winner);
      throw error;
    }
  }

  #keyOf(requestId: string): string {
    return sha256([this.#service.caller.name, requestId]);
  }
}

function startedBy(outcome: RequestOutcome): ExecutionIds {
  if ('started' in outcome) return outcome.started;
  throw new JobStartException(gridRequestMessages.refused(outcome.refusal));
}
