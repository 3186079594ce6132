import type { Properties } from '../../job/context.js';
import { BatchError } from '../../messages/errors.js';
import type { Caller } from '../../operator/access.js';
import type { BatchService } from '../../operator/batch-service.js';
import { isRefusal, reportIncident } from '../rest/answer-error.js';
import type { RestDependencies } from '../rest/dependencies.js';
import { CallRefused, ClientGone, type Link } from './link.js';

/** What the local adapter shares with the REST API. */
export interface LocalServer
  extends Pick<RestDependencies, 'service' | 'applications' | 'serverId' | 'log' | 'closing'> {
  readonly restUrl: string | null;
  /** Set if the server publishes its events on IBM MQ. */
  readonly mqTopicRoot: string | undefined;
}

/** A program that has connected and been let in. */
export interface Client {
  readonly server: LocalServer;
  readonly link: Link;
  readonly caller: Caller;
  /** Acts as the caller. */
  readonly service: BatchService;
  /** Its job name and id, as job parameters. These are its own word. */
  readonly origin: Properties;
}

export const originOf = (job: string): Properties => ({
  'com.ibm.ws.batch.submitter.jobName': job.slice(0, 8).padEnd(8),
  'com.ibm.ws.batch.submitter.jobId': job.slice(8, 16),
});

/** The error that a client may be told. As over HTTP, the cause of a fault of the server's own goes only to its log. */
export function tellable({ server }: Client, request: string, error: unknown): Error {
  if (error instanceof ClientGone || error instanceof CallRefused || isRefusal(error)) return error;
  return new BatchError(reportIncident(server, { method: 'local', path: request }, error));
}

/** Runs `work` with a signal that is aborted when any of `ends` is. Unlike `AbortSignal.any`, it leaves nothing on them. */
export async function until<Result>(
  ends: readonly AbortSignal[],
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const joined = new AbortController();
  const abort = () => joined.abort(ends.find(({ aborted }) => aborted)?.reason);
  for (const end of ends) end.aborted ? abort() : end.addEventListener('abort', abort);
  try {
    return await work(joined.signal);
  } finally {
    for (const end of ends) end.removeEventListener('abort', abort);
  }
}

/** Resolves when the execution has ended, when the time is up, or when the server stops. Throws if the client has gone. */
export async function awaitEnd(
  { server, link, service }: Client,
  executionId: number,
  patience?: AbortSignal,
): Promise<void> {
  await until([link.closed, server.closing, ...(patience ? [patience] : [])], (signal) =>
    service.waitFor(executionId, signal).catch((error) => signal.aborted || Promise.reject(error)),
  );
  if (link.closed.aborted) throw new ClientGone();
}
