import { gridRequestMessages } from '../../messages/catalogue/wsgrid.js';
import type { BatchService } from '../../operator/batch-service.js';
import { JobSecurityException } from '../../operator/errors.js';
import type { SourceFinder } from '../../operator/scheduler/job-request.js';
import { type Following, type LogPosition, startOf } from '../../operator/wsgrid/follow.js';
import type { ExecutionIds } from '../../repository/executions.js';
import { allParameters } from '../rest/v1/requests.js';
import type { CheckedGridRequest, GridReply } from './protocol.js';

const AT_ONCE = { log: false, waitSeconds: 0 };

const formatPosition = ({ executionId, after, offset }: LogPosition) => `${executionId}.${after}.${offset}`;

function parsePosition(text: string): LogPosition {
  const [executionId = 0, after = 0, offset = 0] = text.split('.').map(Number);
  return { executionId, after, offset };
}

/** `service` acts as the submitter, of whom the request has no say. `holdOpen` tells a wait when to end early. */
export async function answer(
  service: BatchService,
  applications: SourceFinder,
  request: CheckedGridRequest,
  holdOpen: () => AbortSignal,
): Promise<GridReply> {
  const { name } = service.caller;
  if ((request.submitter ?? name).toLowerCase() !== name.toLowerCase())
    throw new JobSecurityException(gridRequestMessages.otherSubmitter(request.submitter?.slice(0, 80) ?? '', name));

  const requests = await service.gridRequests();
  const reply = ({ position, error, ...job }: Following, replayed = false): GridReply => ({
    ...job,
    failure: error,
    position: formatPosition(position),
    replayed,
    tag: request.tag,
  });
  const fromStart = async ({ instanceId, executionId, replayed }: ExecutionIds & { replayed?: boolean }) =>
    reply({ ...(await requests.follow(instanceId, AT_ONCE)), position: startOf(executionId) }, replayed);

  if (request.action === 'submit')
    return fromStart(await requests.submit(request.requestId, request, applications, allParameters(request)));
  if (request.action === 'restart')
    return fromStart(await requests.restart(request.requestId, request.jobId, allParameters(request)));
  if (request.action === 'cancel' && request.requestId !== undefined)
    return fromStart(await requests.withdraw(request.requestId));

  const { instanceId } = await service.instanceWithId(request.jobId ?? '');
  if (request.action === 'cancel') {
    await requests.cancel(instanceId);
    return reply(await requests.follow(instanceId, AT_ONCE));
  }
  const position = request.position === undefined ? undefined : parsePosition(request.position);
  const giveUp = request.waitSeconds > 0 ? holdOpen() : undefined;
  return reply(await requests.follow(instanceId, { ...request, position }, giveUp));
}
