import type { Settings } from '../../job/settings.js';
import { lrcmdMessages, wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { GridRequest } from '../../server/wsgrid/protocol.js';
import { type Output, warn } from '../compute-grid/output.js';
import { reachScheduler, rootsOf } from '../compute-grid/reach-scheduler.js';
import { accessFor } from '../remote/access.js';
import type { ServerApi } from '../remote/server-api.js';
import { trustStoreOf } from '../remote/trust-store.js';
import type { Invocation } from './invocation.js';
import { QUEUE_NAMES } from './properties.js';
import type { Signals } from './stand-in.js';

export interface Transport {
  /** One try. An `InvalidInputError` is the server's refusal. After any other `BatchError` it may be tried again. */
  exchange(request: GridRequest, timeoutMs: number, signal: AbortSignal): Promise<unknown>;
  close(): Promise<void>;
}

/** What came back is not a message of WSGrid's. */
export class ProtocolError extends BatchError {
  constructor() {
    super(wsgridMessages.badReply());
  }
}

/** Fails at once if nobody is there, since nothing is at stake yet. */
export async function openTransport(
  { properties, jvmOptions }: Invocation,
  settings: Settings,
  output: Output,
  { cancel, abandon }: Signals,
): Promise<Transport> {
  const ofQueues = QUEUE_NAMES.find((name) => name in properties);
  if (ofQueues !== undefined) {
    if ('scheduler-host' in properties) throw new InvalidInputError(lrcmdMessages.excludes('scheduler-host', ofQueues));
    if ('submitter-password' in properties)
      warn(output, wsgridMessages.ignored('submitter-password', 'on MQ the input queue decides who submits'));
    return (await import('./mq-transport.js')).openMqTransport(settings, output);
  }

  const roots = rootsOf(
    { host: properties['scheduler-host'], port: properties['scheduler-port'] },
    { host: 'scheduler-host', port: 'scheduler-port' },
  );
  const access = await accessFor({
    user: properties['submitter-userid'],
    password: properties['submitter-password'],
    tokenFile: properties['token-file'],
    ca: properties['ca-file'],
    javaTrustStore: trustStoreOf(jvmOptions),
    signal: cancel,
  });
  let api: ServerApi | undefined = await reachScheduler(roots, access, abandon);
  return {
    async exchange(json, timeoutMs, signal) {
      try {
        api ??= await reachScheduler(roots, access, signal);
        return await api.json('wsgrid', { method: 'POST', json, timeoutMs, signal });
      } catch (error) {
        if (error instanceof SyntaxError) throw new ProtocolError();
        if (error instanceof InvalidInputError || signal.aborted) throw error;
        roots.push(...roots.splice(0, 1));
        api = undefined;
        throw error;
      }
    },
    async close() {},
  };
}
