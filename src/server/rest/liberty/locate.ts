// From a Liberty URL to what it names.
import type { Context } from 'koa';
import { restMessages } from '../../../messages/catalogue/rest.js';
import type { BatchService } from '../../../operator/batch-service.js';
import type { ExecutionRecord } from '../../../repository/executions.js';
import { Refusal } from '../refusal.js';

export const LIBERTY_ROOT = '/ibm/api/batch';

/** Both give an execution by its number within the instance. */
export const BY_NUMBER = [
  '/jobinstances/{instanceId}/jobexecutions/{executionNumber}',
  '/jobinstances/{instanceId}/jobexecnum/{executionNumber}',
] as const;

/** The root URL as the caller wrote it, with its version. */
export function baseOf(ctx: Context): string {
  const [version = ''] = /^\/v\d(?=\/)/.exec(ctx.path.slice(LIBERTY_ROOT.length)) ?? [];
  return `${ctx.protocol}://${ctx.host}${LIBERTY_ROOT}${version}`;
}

type ExecutionPlace =
  | { readonly executionId: number; readonly instanceId?: number }
  | { readonly instanceId: number; readonly executionNumber: number };

export async function executionAt(service: BatchService, place: ExecutionPlace): Promise<ExecutionRecord> {
  if ('executionId' in place) {
    const execution = await service.execution(place.executionId);
    const { instanceId = execution.instanceId } = place;
    if (instanceId === execution.instanceId) return execution;
    throw new Refusal(400, restMessages.executionOfOtherInstance(place.executionId, instanceId));
  }
  const executions = await service.executions(place.instanceId);
  const execution = executions.find(({ executionNumber }) => executionNumber === place.executionNumber);
  if (execution) return execution;
  throw new Refusal(400, restMessages.noSuchExecutionNumber(place.instanceId, place.executionNumber));
}
