import { dispatchMessages } from '../messages/catalogue/dispatch.js';
import { securityMessages } from '../messages/catalogue/security.js';
import { InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { allExecutors, type ExecutorRecord, setDraining } from '../repository/dispatch/executors.js';
import type { Tables } from '../repository/schema.js';
import { type Caller, requireRole } from './access.js';
import { audited } from './audit.js';
import { JobSecurityException } from './errors.js';
import { isLive, liveExecutors, serverNameOf } from './executors.js';
import { listSubscriptions, removeSubscription, type SubscriptionReport } from './subscriptions.js';
import { type TakenOver, type TakeoverOrder, takeOver } from './takeover.js';

export interface ExecutorReport
  extends Pick<ExecutorRecord, 'serverId' | 'queue' | 'selector' | 'capabilities' | 'slots' | 'jobs' | 'partitions'> {
  readonly name: string;
  readonly state: 'live' | 'draining' | 'drained' | 'dead';
  readonly lastHeartbeat: string;
}

function executorReport(executor: ExecutorRecord): ExecutorReport {
  const { serverId, queue, selector, capabilities, slots, jobs, partitions, isDraining, isDrained } = executor;
  const whileLive = isDraining ? (isDrained ? 'drained' : 'draining') : 'live';
  const state = isLive(executor) ? whileLive : 'dead';
  const lastHeartbeat = executor.lastHeartbeat.toISOString();
  const name = serverNameOf(executor);
  return { name, serverId, state, queue, selector, capabilities, slots, jobs, partitions, lastHeartbeat };
}

/** What a caller may see and do of the servers that share the repository. */
export class TopologyService {
  readonly #tables: Tables;
  readonly #caller: Caller;

  constructor(tables: Tables, caller: Caller) {
    this.#tables = tables;
    this.#caller = caller;
  }

  /** A dead executor is listed until its server is back. */
  async executors(): Promise<ExecutorReport[]> {
    const { name, roles } = this.#caller;
    if (roles.length === 0) throw new JobSecurityException(securityMessages.noRole(name));
    const reports = (await allExecutors(this.#tables)).map(executorReport);
    const isSuperseded = (report: ExecutorReport, index: number) =>
      report.state === 'dead' &&
      reports.some(({ serverId, state }, other) => serverId === report.serverId && (state !== 'dead' || other > index));
    return reports.filter((report, index) => !isSuperseded(report, index));
  }

  /** Has a server, by its name or id, finish its work and take no more; or take work again. A restart also ends a drain. */
  drain(server: string, isDraining: boolean): Promise<ExecutorReport[]> {
    return this.#asAdministrator(isDraining ? 'drain' : 'undrain', `executor ${server}`, async () => {
      const live = await liveExecutors(this.#tables);
      const chosen = live.filter((executor) => executor.serverId === server || serverNameOf(executor) === server);
      if (chosen.length === 0)
        throw new InvalidInputError(
          dispatchMessages.noSuchExecutor(server, didYouMean(server, live.map(serverNameOf))),
        );
      await setDraining(
        this.#tables,
        chosen.map(({ executorId }) => executorId),
        isDraining,
      );
      return chosen.map((executor) => executorReport({ ...executor, isDraining, isDrained: false }));
    });
  }

  subscriptions(): Promise<SubscriptionReport[]> {
    requireRole(this.#caller);
    return listSubscriptions(this.#tables);
  }

  /** The events that it holds go with it. */
  unsubscribe(name: string): Promise<SubscriptionReport[]> {
    return this.#asAdministrator('unsubscribe', `subscription ${name}`, () => removeSubscription(this.#tables, name));
  }

  takeOver(order: TakeoverOrder): Promise<TakenOver[]> {
    const subject = `${order.hosts.join(', ') || 'every host'}${order.dryRun ? ' (dry run)' : ''}`;
    return this.#asAdministrator('takeover', subject, () => takeOver(this.#tables, order, this.#caller.name));
  }

  #asAdministrator<Result>(action: string, subject: string, act: () => Promise<Result>): Promise<Result> {
    const { name, roles } = this.#caller;
    return audited(this.#tables, this.#caller, { action, subject }, async () => {
      if (!roles.includes('batchAdmin')) throw new JobSecurityException(securityMessages.adminOnly(name, action));
      return act();
    });
  }
}
