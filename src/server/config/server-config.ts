// What a server's files come to, once read, merged and checked.

import type { Properties } from '../../job/context.js';
import type { Diagnostic } from '../../job/diagnostic.js';
import type { QueueSite } from '../../job/queues.js';
import type { MqSettings } from '../../messaging/mq/settings.js';
import type { Capabilities } from '../../repository/dispatch/executors.js';
import type { AlertSettings } from '../alerts/alerting.js';
import type { JobLogSettings } from '../job-log.js';
import type { AuthenticationSettings, KeyStoreSettings } from '../security/settings.js';
import type { WorkloadPolicy } from '../workload/classification.js';
import type { LocalAdapterSettings } from './local-adapter.js';
import type { ServerFolders } from './server-folders.js';
import type { SmfSettings } from './smf.js';

/** A port of 0 is any free one. */
export interface Endpoint {
  /** Undefined for every interface. */
  readonly host: string | undefined;
  readonly httpsPort: number;
  /** It only redirects to HTTPS. */
  readonly httpPort: number | undefined;
}

export interface RepositorySettings {
  readonly url: string;
  readonly schema?: string;
  readonly tablePrefix?: string;
  readonly createTables?: boolean;
}

export type BrokerSettings = 'database' | MqSettings;

/** `Via` is a broker's settings, and later the broker itself. */
export interface MessagingSettings<Via = BrokerSettings> {
  readonly dispatcher?: {
    readonly broker: Via;
    readonly queue: string;
    /** The queue's own, for a job that asks for none. */
    readonly priority?: number;
  };
  readonly executors: readonly {
    readonly broker: Via;
    readonly queue: string;
    readonly selector?: string;
    /** The most jobs that it runs at once, where the activation specification sets a limit. */
    readonly concurrency?: number;
    readonly operationGroups: readonly string[];
  }[];
  readonly events?: { readonly broker: Via; readonly topicRoot: string };
  /** Whatever is put on an input queue is done as its submitter. */
  readonly wsgrid: readonly {
    readonly broker: Via;
    readonly inputQueue: string;
    readonly outputQueue: string;
    readonly submitter: string;
  }[];
  /** The activation specifications that name an application's subscriber. */
  readonly activations: readonly {
    readonly application: string;
    readonly subscriber: string;
    readonly broker: Via;
    readonly topic?: string;
    readonly selector?: string;
    readonly subscriptionName?: string;
    readonly isDurable: boolean;
    readonly starts: boolean;
  }[];
}

export interface ApplicationLocation {
  readonly name: string;
  readonly path: string;
}

export interface DeploymentSettings {
  readonly dropins: string | undefined;
  readonly declared: readonly ApplicationLocation[];
  readonly pollMs: number;
  /** False if applications are read only when the server starts. */
  readonly watches: boolean;
  readonly loadPatienceMs: number;
}

/** What one application's jobs may reach. */
export interface Grant {
  readonly workFolder: string;
  /** The work folder is among them. */
  readonly folders: readonly string[];
  /** Patterns of names. */
  readonly dataSets?: readonly string[];
  /** URLs by name. */
  readonly dataSources: Readonly<Record<string, string>>;
  /** The site's other data sources. The application's own default must not stand in for one. */
  readonly withheld: readonly string[];
  readonly queues?: Pick<QueueSite, 'connection' | 'granted'>;
}

export interface RetentionSettings {
  readonly maxAgeMs: number | undefined;
  /** Of each job name. */
  readonly maxInstances: number | undefined;
  readonly includeRestartable: boolean;
  readonly intervalMs: number;
}

export interface OwnSettings {
  readonly maxJobs: number;
  readonly maxPartitions: number;
  readonly autoRestartLimit: number;
  readonly servantMemoryBytes: number;
  readonly leaseMs: number;
  readonly shutdownPatienceMs: number;
  readonly secretParameters: readonly string[];
  readonly operationGroups: readonly string[];
  readonly capabilities: Capabilities;
  readonly retention: RetentionSettings | undefined;
  grantFor(application: string): Grant;
}

export interface MessageLogSettings {
  readonly folder: string;
  readonly fileName: string;
  /** Either limit is `Infinity` for none. */
  readonly maxFileBytes: number;
  readonly maxFiles: number;
}

export interface ServerConfig extends OwnSettings {
  readonly folders: ServerFolders;
  /** The XML files that were read. */
  readonly files: readonly string[];
  /** The process's, with server.env over it. */
  readonly environment: Properties;
  readonly systemProperties: Properties;
  readonly features: readonly string[];
  readonly endpoints: readonly Endpoint[];
  readonly authentication: AuthenticationSettings;
  /** Which jobs the operator's console is told of. */
  readonly consoleJobs: 'all' | 'failed' | 'none';
  readonly keyStore: KeyStoreSettings;
  readonly repository: RepositorySettings;
  readonly messaging: MessagingSettings;
  readonly localAdapter: LocalAdapterSettings | undefined;
  readonly deployment: DeploymentSettings;
  readonly workload: WorkloadPolicy;
  readonly alerts: AlertSettings;
  readonly smf: SmfSettings | undefined;
  readonly jobLog: JobLogSettings;
  readonly messageLog: MessageLogSettings;
  /** What is valid, and yet keeps this version from starting. */
  readonly unsupported: readonly Diagnostic[];
}
