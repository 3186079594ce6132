// Starts a server, and stops it again, in the right order.

import { setTimeout as sleep } from 'node:timers/promises';
import { serverMessages } from '../messages/catalogue/server.js';
import { safMessages } from '../messages/catalogue/zos.js';
import { openRepository, type Repository } from '../repository/open-repository.js';
import { repositoryUrl } from '../repository/repository-url.js';
import { systemAddon } from '../zos/system.js';
import { SiteActivity } from './activity/site-activity.js';
import { startAlerting } from './alerts/alerting.js';
import type { ServerConfig } from './config/server-config.js';
import { consolePages } from './console/pages.js';
import type { Controller } from './controller.js';
import { assemble, type Core, type Log } from './core.js';
import { queuedApplications, withOffered } from './dispatch/queued-applications.js';
import { Duties } from './lifecycle/duties.js';
import { Listeners } from './lifecycle/listeners.js';
import { startLocalAdapter } from './local-adapter/start.js';
import { announceJobs } from './operator-console/job-messages.js';
import { ModifyCommands } from './operator-console/modify-commands.js';
import type { OperatorConsole } from './operator-console/operator-console.js';
import { createRestApp } from './rest/app.js';
import { startScheduling } from './scheduler/scheduling.js';
import { createAuthenticator } from './security/authenticator.js';
import { requireSaf } from './security/saf-registry.js';
import { loadTls } from './security/tls.js';
import { startDuties } from './standing-duties.js';
import { announceWlm } from './workload/announce-wlm.js';
import { startWsgrid } from './wsgrid/start.js';

export { applicationStoreOf } from './core.js';

export interface ServerSignals {
  /** Stop each job at a checkpoint, and then end. */
  readonly stop: AbortSignal;
  /** Kill the jobs that are still running, without waiting out the patience. */
  readonly kill: AbortSignal;
  readonly operator: OperatorConsole;
  ready(urls: readonly string[]): void;
}

/** Resolves when the server has stopped. Throws if it cannot start. */
export async function runBatchServer(config: ServerConfig, log: Log, signals: ServerSignals): Promise<void> {
  const { authentication, endpoints, keyStore } = config;
  const authenticator = createAuthenticator(authentication, (user, address, why) =>
    log(why ? safMessages.refusedBecause(user, why) : serverMessages.signInFailed(JSON.stringify(user), address)),
  );
  if (authentication.registry?.saf) await requireSaf(authentication.registry.saf, log);
  const [listeners, duties, closing] = [new Listeners(), new Duties(log), new AbortController()];
  const lastingDuties = new Duties(log);
  let repository: Repository | undefined;
  let core: Core | undefined;
  let adapter: { close(): Promise<void> } | undefined;
  let isReady = false;
  let wsgrid: Awaited<ReturnType<typeof startWsgrid>> | undefined;
  let jobsAnnounced: (() => Promise<void>) | undefined;
  try {
    // Without the addon, usage would go uncharged and priorities unset.
    if (config.smf || config.workload.collectionName !== undefined) systemAddon();
    if (config.workload.collectionName !== undefined) announceWlm(config.workload.collectionName, log);
    for (const endpoint of endpoints) await listeners.open(endpoint, await loadTls(keyStore));
    repository = await openRepository(repositoryUrl(config.repository.url, config.repository));
    core = assemble(config, repository, listeners.urls[0], log);
    if (signals.operator.isAvailable) jobsAnnounced = announceJobs(core, config.consoleJobs, signals.operator.write);
    core.smf?.announce();
    await core.service.recover();
    await Promise.race([core.applications.start(signals.stop), abortOf(signals.stop)]);
    if (!signals.stop.aborted) await Promise.race([core.subscriptions.start(), abortOf(signals.stop)]);
    if (signals.stop.aborted) return;

    core.relay?.start(log);
    startDuties(duties, config, core, log);
    const { dispatching, service, applications } = core;
    await dispatching.start({ ...core, maxJobs: config.maxJobs, leaseMs: config.leaseMs, duties, lastingDuties, log });
    const { queue } = dispatching;
    const [{ tables }, isExecutor] = [core.repository, core.messaging.executors.length > 0];
    const commands = new ModifyCommands({ ...core, name: config.folders.name, isExecutor, stopping: signals.stop });
    signals.operator.obey = commands.obey;
    const isQuiesced = () => commands.isQuiesced;
    startScheduling({ ...core, tables, queue, isExecutor, isQuiesced, leaseMs: config.leaseMs, duties, log });
    const front = {
      service: service.through(queue).behind(commands.refuseIfQuiesced),
      applications: queue ? queuedApplications(withOffered(applications, tables)) : applications,
    };
    wsgrid = await startWsgrid({ ...core, ...front, authentication, duties, log });
    const rest = createRestApp({
      ...core,
      ...front,
      activity: new SiteActivity(tables, core.controller),
      ...authenticator,
      log,
      isReady: () => isReady && !commands.isQuiesced,
      closing: closing.signal,
    });
    startAlerting(config.alerts, { tables, controller: core.controller, duties, log });
    listeners.serve(rest.use(consolePages()).callback());
    adapter = await startLocalAdapter(
      config,
      { ...core, ...front, log, closing: closing.signal },
      { ...core, deployed: applications },
    );
    isReady = true;
    if (!authentication.registry) log(serverMessages.tokenIn(authentication.tokenFile));
    signals.ready(listeners.urls);
    await abortOf(signals.stop);
  } finally {
    isReady = false;
    const dutiesStopped = duties.stop();
    const stoppedTaking = core?.dispatching.stopTaking();
    // The ports stay open meanwhile, so that a client that waits for a job learns how it ended.
    if (core) await endJobs(core.controller, config.shutdownPatienceMs, signals.kill, log);
    closing.abort();
    await Promise.all([listeners.close(), adapter?.close(), wsgrid?.close(), dutiesStopped, core?.applications.idle()]);
    // For a submission that was under way when the controller closed.
    await stoppedTaking;
    await core?.controller.close();
    await core?.dispatching.finish();
    await jobsAnnounced?.();
    await lastingDuties.stop();
    await core?.dispatching.signOff();
    await core?.relay?.stop();
    await core?.subscriptions.stop();
    await core?.messaging.close();
    await repository?.close();
  }
}

async function endJobs(controller: Controller, patienceMs: number, kill: AbortSignal, log: Log): Promise<void> {
  if (controller.executionIds.length > 0) log(serverMessages.stoppingJobs(controller.executionIds.join(', ')));
  const closed = controller.close();
  await Promise.race([closed, abortOf(kill), sleep(Math.min(patienceMs, 2 ** 31 - 1), undefined, { ref: false })]);
  if (controller.executionIds.length > 0) log(serverMessages.killingJobs(controller.executionIds.join(', ')));
  controller.killAll(serverMessages.killedAtShutdown());
  await closed;
}

const abortOf = (signal: AbortSignal) =>
  new Promise<void>((resolve) => (signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve())));
