import { randomUUID } from 'node:crypto';
import type { Context } from 'koa';
import { describeFailure } from '../../engine/failure.js';
import { operatorMessages } from '../../messages/catalogue/operator.js';
import { restMessages } from '../../messages/catalogue/rest.js';
import { servantMessages } from '../../messages/catalogue/servant.js';
import { consoleMessages } from '../../messages/catalogue/zos.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import * as errors from '../../operator/errors.js';
import { AuthenticationRefused } from '../security/authenticator.js';
import type { RestDependencies } from './dependencies.js';
import { Refusal } from './refusal.js';
import type { Dialect } from './route.js';

/** The first that fits. */
const STATUS_BY_CLASS: readonly (readonly [typeof BatchError, number])[] = [
  [errors.JobSecurityException, 403],
  [errors.NoSuchJobInstanceException, 404],
  [errors.NoSuchJobExecutionException, 404],
  [errors.NoSuchEntryException, 404],
  [errors.JobStartException, 400],
  [errors.BatchRuntimeException, 409],
  [InvalidInputError, 400],
];

function ordinaryStatus(error: BatchError): number | undefined {
  if (error instanceof Refusal || error instanceof AuthenticationRefused) return error.status;
  if (error.id === servantMessages.closed.id || error.id === consoleMessages.isQuiesced.id) return 503;
  if (error.id === operatorMessages.invalidParameter.id) return 400;
  return STATUS_BY_CLASS.find(([kind]) => error instanceof kind)?.[1];
}

/** Whether a client may be told of it as it is. */
export const isRefusal = (error: unknown): error is BatchError =>
  error instanceof BatchError && ordinaryStatus(error) !== undefined;

export type Request = Pick<Context, 'method' | 'path'>;

/** A fault of the server's own can name its files and databases, so only its log gets the cause. */
export function reportIncident(server: Pick<RestDependencies, 'log'>, ctx: Request, error: unknown): Message {
  const incident = randomUUID().slice(0, 8);
  server.log(restMessages.requestFailed(incident, `${ctx.method} ${ctx.path}`, describeFailure(error).detail));
  return restMessages.internalError(incident);
}

export function answerError(server: RestDependencies, dialect: Dialect, ctx: Context, error: unknown): void {
  const status = error instanceof BatchError ? ordinaryStatus(error) : undefined;
  if (error instanceof Refusal || error instanceof AuthenticationRefused) ctx.set({ ...error.headers });
  if (error instanceof BatchError && status !== undefined) {
    ctx.status = dialect.statusOf(error, status);
    dialect.sendError(ctx, error);
  } else {
    ctx.status = 500;
    dialect.sendError(ctx, reportIncident(server, ctx, error));
  }
}
