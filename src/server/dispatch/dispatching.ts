// A server's part in a topology: it may be a dispatcher, any number of executors, both, or neither.
import type { Message } from '../../messages/message.js';
import type { BatchService } from '../../operator/batch-service.js';
import type { Repository } from '../../repository/open-repository.js';
import type { DeployedApplications } from '../applications/deployed-applications.js';
import type { Controller } from '../controller.js';
import type { PartitionPlacer } from '../execution-run.js';
import type { Duties } from '../lifecycle/duties.js';
import type { Messaging } from '../messaging.js';
import type { Applications } from '../rest/dependencies.js';
import { applicationSharer } from './application-sharer.js';
import { Executor } from './executor.js';
import { QueueSender } from './queue-sender.js';
import { RemotePartitions } from './remote-partitions.js';
import { restartLostJobs } from './rescue.js';

const ROUND_MS = 500;
const SHARING_MS = 100;
const LONGEST_BEAT_MS = 1000;

export interface DispatchHost {
  readonly controller: Controller;
  readonly service: BatchService;
  readonly applications: Applications;
  readonly serverId: string;
  readonly restUrl: string | null;
  readonly maxJobs: number;
  readonly leaseMs: number;
  /** These end before the jobs do. */
  readonly duties: Duties;
  /** These go on until the jobs have ended. */
  readonly lastingDuties: Duties;
  log(message: Message): void;
}

export class Dispatching {
  /** Set on a dispatcher: where its submissions go. */
  readonly queue: QueueSender | undefined;
  /** Set on a dispatcher, as in Liberty: its own jobs' partitions go to the queue too. */
  readonly partitionPlacer: PartitionPlacer | undefined;
  readonly #repository: Repository;
  readonly #messaging: Messaging;
  readonly #senders: readonly QueueSender[];
  readonly #executors: Executor[] = [];

  constructor(repository: Repository, messaging: Messaging) {
    const { dispatcher, executors } = messaging;
    // Executors send too, so that lost messages and lost jobs come back while no dispatcher runs.
    const users = new Map([...executors, ...(dispatcher ? [dispatcher] : [])].map((user) => [user.queue, user]));
    this.#repository = repository;
    this.#messaging = messaging;
    this.#senders = Array.from(users.values(), (user) => new QueueSender(repository.tables, user));
    this.queue = this.#senders.find(({ name }) => name === dispatcher?.queue);
    this.partitionPlacer = this.queue && new RemotePartitions(repository.tables, this.queue);
  }

  /** For the sub-jobs of a job that came through `name`, or through no queue. */
  queueFor(name: string | null): QueueSender | undefined {
    return this.#senders.find((sender) => sender.name === name) ?? this.queue;
  }

  async start(host: DispatchHost & { readonly applications: DeployedApplications }): Promise<void> {
    const { tables, reserved } = this.#repository;
    const { duties, lastingDuties, leaseMs, maxJobs } = host;
    if (this.#messaging.executors.length > 0) {
      const share = applicationSharer(tables, host);
      // Before the server is ready. If it fails, the duty says why.
      await share().catch(() => {});
      duties.repeat('Telling dispatchers of the applications', SHARING_MS, share);
    }
    for (const { concurrency = maxJobs, selector = '', ...settings } of this.#messaging.executors) {
      const slots = Math.min(concurrency, maxJobs);
      const executor = new Executor({ ...host, ...settings, tables, reserved, selector: selector.trim(), slots });
      this.#executors.push(executor);
      await executor.start();
      lastingDuties.repeat("Renewing the executor's lease", Math.min(leaseMs / 5, LONGEST_BEAT_MS), () =>
        executor.beat(),
      );
    }
    for (const sender of this.#senders)
      duties.repeat(`Sending to queue ${sender.name}`, ROUND_MS, () => sender.round());
    duties.repeat('Restarting jobs that lost their executor', Math.min(leaseMs / 5, LONGEST_BEAT_MS), () =>
      restartLostJobs({ ...host, tables, queues: this.#senders }),
    );
  }

  async stopTaking(): Promise<void> {
    await Promise.all(this.#executors.map((executor) => executor.stopTaking()));
  }

  /** Waits for the ends of its partitions to be recorded. */
  async finish(): Promise<void> {
    await Promise.all(this.#executors.map((executor) => executor.finish()));
  }

  async signOff(): Promise<void> {
    await Promise.all(this.#executors.map((executor) => executor.signOff()));
  }
}
