// Makes a server's parts from its configuration. It starts none of them.

import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Message } from '../messages/message.js';
import { administrator } from '../operator/access.js';
import { BatchService } from '../operator/batch-service.js';
import { publishUnder } from '../repository/events/topic-root.js';
import type { Repository } from '../repository/open-repository.js';
import { policyEnvironment } from '../zos/wlm.js';
import { DeployedApplications } from './applications/deployed-applications.js';
import type { ServerConfig } from './config/server-config.js';
import { workareaOf } from './config/server-folders.js';
import { Controller } from './controller.js';
import { Dispatching } from './dispatch/dispatching.js';
import { queuedApplications } from './dispatch/queued-applications.js';
import { EventRelay } from './events/event-relay.js';
import { Subscriptions } from './events/subscriptions.js';
import { HostedServices } from './local-adapter/hosted-services.js';
import { type Messaging, openMessaging } from './messaging.js';
import { ServantPool } from './servant-pool.js';
import { SmfRecorder } from './smf/smf-recorder.js';

export type Log = (message: Message) => void;

export interface Core {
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

export function assemble(config: ServerConfig, repository: Repository, url: string | undefined, log: Log): Core {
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
