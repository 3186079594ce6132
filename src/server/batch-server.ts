// Puts a server together from its configuration, and takes it apart again in the right order.

import { statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { serverMessages } from '../messages/catalogue/server.js';
import { safMessages } from '../messages/catalogue/zos.js';
import type { Message } from '../messages/message.js';
import { administrator } from '../operator/access.js';
import { BatchService } from '../operator/batch-service.js';
import { publishUnder } from '../repository/events/topic-root.js';
import { openRepository, type Repository } from '../repository/open-repository.js';
import { repositoryUrl } from '../repository/repository-url.js';
import { systemAddon } from '../zos/system.js';
import { policyEnvironment } from '../zos/wlm.js';
import { SiteActivity } from './activity/site-activity.js';
import { startAlerting } from './alerts/alerting.js';
import { DeployedApplications } from './applications/deployed-applications.js';
import type { ServerConfig } from './config/server-config.js';
import { workareaOf } from './config/server-folders.js';
import { consolePages } from './console/pages.js';
import { Controller } from './controller.js';
import { Dispatching } from './dispatch/dispatching.js';
import { queuedApplications, withOffered } from './dispatch/queued-applications.js';
import { EventRelay } from './events/event-relay.js';
import { removeSubscriptions } from './events/removals.js';
import { Subscriptions } from './events/subscriptions.js';
import { Duties } from './lifecycle/duties.js';
import { Listeners } from './lifecycle/listeners.js';
import { applyRetention } from './lifecycle/retention.js';
import { HostedServices } from './local-adapter/hosted-services.js';
import { startLocalAdapter } from './local-adapter/start.js';
import { type Messaging, openMessaging } from './messaging.js';
import { announceJobs } from './operator-console/job-messages.js';
import { ModifyCommands } from './operator-console/modify-commands.js';
import type { OperatorConsole } from './operator-console/operator-console.js';
import { createRestApp } from './rest/app.js';
import { startScheduling } from './scheduler/scheduling.js';
import { createAuthenticator } from './security/authenticator.js';
import { requireSaf } from './security/saf-registry.js';
import { loadTls } from './security/tls.js';
import { ServantPool } from './servant-pool.js';
import { SmfRecorder } from './smf/smf-recorder.js';
import { announceWlm } from './workload/announce-wlm.js';
import { startWsgrid } from './wsgrid/start.js';

const CONFIG_CHECK_MS = 2000;
const REMOVALS_MS = 2000;

type Log = (message: Message) => void;

export interface ServerSignals {
  /** Stop each job at a checkpoint, and then end. */
  readonly stop: AbortSignal;
  /** Kill the jobs that are still running, without waiting out the patience. */
  readonly kill: AbortSignal;
  readonly operator: OperatorConsole;
  ready(urls: readonly string[]): void;
}

interface Core {
  readonly repository: Repository;
  readonly messaging: Messaging;
  readonly relay: EventRelay | undefined;
  readonly subscriptions: Subscriptions;
  readonly dispatching: Dispatching;
  readonly smf: SmfRecorder | undefined;
  readonly serverId: string;
  readonly restUrl: string | null;
  readonly controller: Controller;
  readonly service: BatchService;
  readonly applications: DeployedApplications;
  readonly hosted: HostedServices;
  newPool(): ServantPool;
}

export const applicationStoreOf = ({ folders }: ServerConfig): string => join(workareaOf(folders), 'applications');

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

function assemble(config: ServerConfig, repository: Repository, url: string | undefined, log: Log): Core {
  const { folders, deployment, grantFor, systemProperties } = config;
  const serverId = `${hostname()}/${folders.user}/${folders.name}`;
  const smf = config.smf && new SmfRecorder(repository.tables, config.smf, folders, log);
  const messaging = openMessaging(config.messaging, repository, { environment: config.environment, report: log });
  const { events } = messaging;
  if (events) publishUnder(repository.tables, events.topicRoot);
  const relay = events && new EventRelay(repository.tables, events.broker);
  const dispatching = new Dispatching(repository, messaging);
  const restUrl = url === undefined ? null : `${url}/ibm/api/batch`;
  const newPool = () =>
    new ServantPool([], {
      environment: { ...config.environment, ...policyEnvironment(config.workload.serviceClasses) },
      memoryBytes: config.servantMemoryBytes,
      loadPatienceMs: deployment.loadPatienceMs,
    });
  const hosted = new HostedServices();
  const controller: Controller = new Controller({
    repository,
    pool: newPool(),
    logFolder: config.messageLog.folder,
    jobLog: config.jobLog,
    serverId,
    restUrl,
    autoRestartLimit: config.autoRestartLimit,
    capabilities: { ...config.capabilities, host: hostname(), server: folders.name },
    workload: config.workload,
    smf,
    partitionPlacer: dispatching.partitionPlacer,
    subJobRoute(throughQueue) {
      const queue = dispatching.queueFor(throughQueue);
      return { queue, finder: queue ? queuedApplications(applications) : applications };
    },
    leaseMs: config.leaseMs,
    maxJobs: config.maxJobs,
    killsStalled: true,
    hosted: config.localAdapter && hosted,
    operationGroups: config.operationGroups,
    secretParameters: config.secretParameters,
    currentSource: (source) => applications.currentSource(source),
    runOptionsFor({ appName }) {
      const { folders, dataSets, withheld, queues, dataSources: granted } = grantFor(appName);
      const dataSources = { ...Object.fromEntries(withheld.map((name) => [name, ''])), ...granted };
      return {
        dataSources,
        systemProperties,
        queues,
        confinement: { folders, dataSets },
        maxPartitions: config.maxPartitions,
      };
    },
  });
  const store = applicationStoreOf(config);
  const applications = new DeployedApplications({ settings: deployment, store, controller, grantFor, log });
  controller.on('launched', (source, ended) => applications.launched(source, ended));
  const service = new BatchService(repository.tables, controller, administrator(`server ${folders.name}`));
  const { tables } = repository;
  const subscriptions = new Subscriptions({ config, tables, messaging, applications, pool: newPool(), serverId, log });
  return {
    repository,
    smf,
    messaging,
    relay,
    subscriptions,
    dispatching,
    hosted,
    newPool,
    serverId,
    restUrl,
    controller,
    service,
    applications,
  };
}

function startDuties(
  duties: Duties,
  config: ServerConfig,
  { repository, service, applications, subscriptions, messaging, smf }: Core,
  log: Log,
): void {
  const { deployment, retention, leaseMs } = config;
  duties.repeat('Recovering orphaned jobs', leaseMs / 5, () => service.recover());
  if (smf) duties.repeat('Writing SMF records that are owed', leaseMs / 5, () => smf.writeOwed());
  if (deployment.watches) duties.repeat('Looking for applications', deployment.pollMs, () => applications.poll());
  duties.repeat('Looking for subscribers', deployment.pollMs, () => subscriptions.follow());
  if (messaging.queueManagers.length > 0) {
    duties.repeat('Removing subscriptions', REMOVALS_MS, () =>
      removeSubscriptions(repository.tables, messaging.queueManagers, log),
    );
  }
  if (retention) {
    duties.repeat('Retention', retention.intervalMs, async (stopped) => {
      const count = await applyRetention(repository.tables, service, retention, stopped);
      if (count > 0) log(serverMessages.removedHistory(count));
    });
  }
  // Liberty takes a change at once, so its operators would not think of a restart.
  const changedAt = (file: string) => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const times = new Map(config.files.map((file) => [file, changedAt(file)]));
  duties.repeat('Looking at the configuration', CONFIG_CHECK_MS, () => {
    for (const [file, time] of times) {
      times.set(file, changedAt(file));
      if (times.get(file) !== time) log(serverMessages.configChanged(file));
    }
  });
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
