import type { Progress, Work } from '../engine/runtime.js';
import type { BatchStatus } from '../job/status.js';
import type { DeskSetup } from '../operator/parallel/sub-job-desk.js';
import type { AlertRecord } from '../repository/alerts/alerts.js';
import type { Capabilities } from '../repository/dispatch/executors.js';
import type { ExecutionIds } from '../repository/executions.js';
import type { JobSource } from '../repository/instances.js';
import type { Repository } from '../repository/open-repository.js';
import type { LogRecord, RunOptions } from '../servant/protocol.js';
import type { PartitionPlacer } from './execution-run.js';
import type { JobLogSettings } from './job-log.js';
import type { HostedServices } from './local-adapter/hosted-services.js';
import type { ServantPool } from './servant-pool.js';
import type { SmfRecorder } from './smf/smf-recorder.js';
import type { WorkloadPolicy } from './workload/classification.js';

export interface ControllerSetup {
  readonly repository: Repository;
  readonly pool: ServantPool;
  readonly logFolder: string;
  readonly jobLog?: JobLogSettings;
  readonly serverId: string;
  readonly leaseMs: number;
  /** Jobs beyond this many wait. Their partitions and flows do not count, and sub-jobs have as many slots again. */
  readonly maxJobs: number;
  readonly killsStalled: boolean;
  /** Set on a server that has a local adapter. */
  readonly hosted?: HostedServices;
  readonly restUrl?: string | null;
  readonly operationGroups?: readonly string[];
  readonly secretParameters?: readonly string[];
  readonly autoRestartLimit?: number;
  readonly capabilities?: Capabilities;
  readonly workload?: WorkloadPolicy;
  readonly smf?: SmfRecorder;
  readonly partitionPlacer?: PartitionPlacer;
  /** For a top job that came through this queue, or through none. */
  subJobRoute?(queue: string | null): Pick<DeskSetup, 'queue' | 'finder'>;
  runOptionsFor(source: JobSource): RunOptions;
  /** Where applications have versions: the same job in the newest. */
  currentSource?(source: JobSource): JobSource;
}

export interface ControllerEvents {
  /** This server is the one that announces it, wherever it was raised. */
  alert: [alert: AlertRecord];
  launched: [source: JobSource, ended: Promise<void>];
  state: [ids: ExecutionIds, batchStatus: BatchStatus];
  log: [executionId: number, work: Work, record: LogRecord];
  progress: [executionId: number, progress: Progress];
}
