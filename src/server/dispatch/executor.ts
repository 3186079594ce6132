import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { pause } from '../../engine/awaitable.js';
import { errorMessage } from '../../engine/failure.js';
import { dispatchMessages } from '../../messages/catalogue/dispatch.js';
import type { Broker, Delivery, Receiver } from '../../messaging/broker.js';
import { ADDRESSEE, describeWork, keyIn, TOP_JOB, WORK_TYPE } from '../../operator/dispatch-message.js';
import { selectorOf } from '../../operator/executors.js';
import { beat, markDrained, removeExecutors } from '../../repository/dispatch/executors.js';
import { type DispatchRequest, findRequest } from '../../repository/dispatch/requests.js';
import type { LeaseTerms } from '../../repository/leases.js';
import type { Tables } from '../../repository/schema.js';
import { type TakerSetup, takeWork } from './take-work.js';

const RETRY_MS = 1000;

type WorkType = 'Job' | 'Partition';

/** To a site's selectors a sub-job is a job, but it takes a partition's slot. */
const FOR_SLOTS: Record<WorkType, string> = {
  Job: `${WORK_TYPE} = 'Job' AND ${TOP_JOB} IS NULL`,
  Partition: `(${WORK_TYPE} = 'Partition' OR ${TOP_JOB} IS NOT NULL)`,
};

export interface ExecutorSetup extends Omit<TakerSetup, 'executorId' | 'closed'> {
  /** The repository's connection for leases. */
  readonly reserved: Tables;
  readonly broker: Broker;
  readonly queue: string;
  readonly selector: string;
  readonly slots: number;
}

/** Takes the work that its selector matches. Jobs and partitions have separate slots, so no job starves its own. */
export class Executor {
  readonly #setup: ExecutorSetup & TakerSetup;
  readonly #terms: LeaseTerms;
  readonly #selects: (request: DispatchRequest) => boolean;
  /** By what `describeWork` calls them. */
  readonly #running: Record<WorkType, Map<string, Promise<unknown>>> = { Job: new Map(), Partition: new Map() };
  /** Emits `change` when a slot is freed or a drain ends. */
  readonly #changes = new EventEmitter();
  readonly #stopped = new AbortController();
  readonly #closed = new AbortController();
  /** Aborted to interrupt a wait for a message. */
  #listening = new AbortController();
  #isDraining = false;
  /** Loops that wait for a message or are taking its work. */
  #receiving = 0;
  #loops: Promise<void>[] = [];

  constructor(setup: ExecutorSetup) {
    this.#setup = { ...setup, executorId: randomUUID(), closed: this.#closed.signal };
    this.#terms = setup.controller.leaseTerms();
    this.#selects = selectorOf({ ...setup, capabilities: setup.controller.capabilities });
  }

  async start(): Promise<void> {
    const { queue, selector, slots, log } = this.#setup;
    await this.beat();
    log(dispatchMessages.listening(queue, selector, slots));
    this.#loops = [this.#consume('Job'), this.#consume('Partition')];
  }

  /** Renews its row, and learns whether it is to drain. */
  async beat(): Promise<void> {
    const { reserved, queue, log } = this.#setup;
    const { capabilities } = this.#setup.controller;
    const load = { jobs: this.#running.Job.size, partitions: this.#running.Partition.size };
    const hasDrained = this.#isDraining && this.#receiving + load.jobs + load.partitions === 0;
    const isDraining = await beat(reserved, { ...this.#setup, ...load, capabilities }, this.#terms);
    if (hasDrained) await markDrained(reserved, this.#setup.executorId);
    if (isDraining === this.#isDraining) return;
    this.#isDraining = isDraining;
    log(isDraining ? dispatchMessages.draining(queue) : dispatchMessages.undrained(queue));
    if (isDraining) this.#listening.abort();
    else if (!this.#stopped.signal.aborted) this.#listening = new AbortController();
    this.#changes.emit('change');
  }

  async stopTaking(): Promise<void> {
    this.#stopped.abort();
    this.#listening.abort();
    await Promise.all(this.#loops);
  }

  /** Once the controller has ended the work. */
  async finish(): Promise<void> {
    const ends = Promise.all([...this.#running.Job.values(), ...this.#running.Partition.values()]);
    await Promise.race([ends, sleep(this.#terms.durationMs, undefined, { ref: false })]);
    this.#closed.abort();
  }

  /** After its last beat. If the row cannot be removed, it runs out. */
  async signOff(): Promise<void> {
    await removeExecutors(this.#setup.tables, [this.#setup.executorId]).catch(() => {});
  }

  async #consume(type: WorkType): Promise<void> {
    const { broker, queue, selector, slots, executorId, log } = this.#setup;
    const { signal } = this.#stopped;
    const isOurs = `(${ADDRESSEE} IS NULL OR ${ADDRESSEE} = '${executorId}')`;
    const source = { queue, selector: `${FOR_SLOTS[type]} AND ${isOurs}${selector && ` AND (${selector})`}` };
    let receiver: Receiver | undefined;
    for (let lastCause = ''; !signal.aborted; ) {
      try {
        if (this.#isDraining || this.#running[type].size >= slots) {
          await once(this.#changes, 'change', { signal });
          continue;
        }
        receiver ??= await broker.receiver(source);
        await this.#receive(type, receiver);
        lastCause = '';
      } catch (error) {
        if (signal.aborted) break;
        if (errorMessage(error) !== lastCause) log(dispatchMessages.cannotReceive(queue, errorMessage(error)));
        lastCause = errorMessage(error);
        await pause(RETRY_MS, signal);
      }
    }
    await receiver?.close().catch(() => {});
  }

  async #receive(type: WorkType, receiver: Receiver): Promise<void> {
    this.#receiving++;
    try {
      const delivery = await receiver.next(this.#listening.signal);
      if (delivery) await this.#accept(type, delivery);
    } finally {
      this.#receiving--;
    }
  }

  async #accept(type: WorkType, delivery: Delivery): Promise<void> {
    const { tables, queue, log } = this.#setup;
    const key = keyIn(delivery);
    if (!key) {
      log(dispatchMessages.foreignMessage(queue));
      return delivery.reject();
    }
    const name = describeWork(key);
    try {
      const request = await findRequest(tables, key);
      const isForUs = request && (request.sendCount > 0 || request.dueInMs <= 0) && this.#selects(request);
      const taken = isForUs ? await takeWork(this.#setup, request) : undefined;
      if (taken) this.#occupy(type, name, taken.ended);
      else log(dispatchMessages.staleMessage(name));
    } catch (error) {
      await delivery.reject().catch(() => {});
      throw error;
    }
    await delivery.acknowledge();
  }

  #occupy(type: WorkType, name: string, ended: Promise<unknown>): void {
    const free = () => {
      this.#running[type].delete(name);
      this.#changes.emit('change');
    };
    this.#running[type].set(name, ended.then(free, free));
  }
}
