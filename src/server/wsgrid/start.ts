import { gridRequestMessages } from '../../messages/catalogue/wsgrid.js';
import type { Message } from '../../messages/message.js';
import { type Caller, maySubmit } from '../../operator/access.js';
import type { BatchService } from '../../operator/batch-service.js';
import type { SourceFinder } from '../../operator/scheduler/job-request.js';
import { cancelUnwatched } from '../../operator/wsgrid/follow.js';
import type { Repository } from '../../repository/open-repository.js';
import type { Duties } from '../lifecycle/duties.js';
import type { Messaging } from '../messaging.js';
import { callerNamed } from '../security/roles.js';
import type { AuthenticationSettings } from '../security/settings.js';
import { QueueListener } from './queue-listener.js';

const WATCH_ROUND_MS = 2000;

export interface WsgridHost {
  readonly repository: Repository;
  readonly messaging: Messaging;
  readonly service: BatchService;
  readonly applications: SourceFinder;
  readonly authentication: AuthenticationSettings;
  readonly duties: Duties;
  log(message: Message): void;
}

/** With no registry there are no roles to look up, and the queue gets no more than it needs. */
async function submitterNamed(name: string, authentication: AuthenticationSettings): Promise<Caller> {
  if (!authentication.registry) return { name, groups: [], roles: ['batchSubmitter'] };
  const { registry, bindings } = authentication;
  return callerNamed(name, registry, bindings);
}

/** Close it before the brokers. */
export async function startWsgrid(host: WsgridHost): Promise<{ close(): Promise<unknown> }> {
  const { repository, service, applications, log } = host;
  const began = performance.now();
  host.duties.repeat('Cancelling jobs whose WSGrid is silent', WATCH_ROUND_MS, () =>
    cancelUnwatched(repository.tables, service, (performance.now() - began) / 1000, log),
  );
  const setups = host.messaging.wsgrid.map(async ({ submitter, ...queues }) => {
    const callerNow = async () => ({
      ...(await submitterNamed(submitter, host.authentication)),
      address: `queue ${queues.inputQueue}`,
    });
    const caller = await callerNow();
    if (!maySubmit(caller)) log(gridRequestMessages.mayNotSubmit(submitter));
    return { ...queues, service: service.as(caller), callerNow, applications, log };
  });
  const listeners = (await Promise.all(setups)).map((setup) => new QueueListener(setup));
  return { close: () => Promise.all(listeners.map((listener) => listener.close())) };
}
