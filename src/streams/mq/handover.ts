// The part of a queue's stream that lies in the checkpoint. A chunk's entries commit with the chunk, and MQ does its
// side just afterwards, or else at the next `open`. stream-session.ts says how that takes effect only once.
import { randomBytes } from 'node:crypto';
import type { ArtifactContext } from '../../job/context.js';
import { queueMessages } from '../../messages/catalogue/queues.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { ID_LENGTH } from '../../messaging/mq/limits.js';
import { MqError } from '../../messaging/mq/mq-error.js';
import type { Advance, Marker } from '../../messaging/mq/stream-session.js';
import { PatientLink } from './patient-link.js';
import type { QueueSettings } from './queue-settings.js';

const DOUBTS: readonly string[] = [queueMessages.markerMissing.id, queueMessages.markerDiffers.id];

export interface HandoverCheckpoint<Entry> {
  readonly place: string;
  /** How many messages came before `entries`. */
  readonly before: number;
  readonly entries: readonly Entry[];
  /** It exists before entries commit with it, and goes once a checkpoint with no entries has committed. */
  readonly marker: Marker | null;
}

/** What differs between reading and writing. */
export interface Side<Entry> {
  /** The queue and whatever else a restart must keep, in words. */
  readonly place: string;
  /** For the log: what `complete` does to messages. */
  readonly verb: string;
  connect(link: PatientLink): Promise<void>;
  prepare?(link: PatientLink, advance: Advance): Promise<void>;
  /** Safe to repeat. Says whether it had to put or get the messages. */
  complete(link: PatientLink, advance: Advance, entries: readonly Entry[]): Promise<boolean>;
}

export class Handover<Entry> {
  /** The open chunk's. */
  entries: Entry[] = [];
  readonly #context: ArtifactContext;
  readonly #settings: QueueSettings;
  readonly #side: Side<Entry>;
  readonly #place: string;
  #link: PatientLink | undefined;
  #before = 0;
  #checkpoints = 0;
  #marker: Marker | null = null;
  /** What the commit that is under way will save. */
  #saving: readonly Entry[] | undefined;

  constructor(context: ArtifactContext, settings: QueueSettings, side: Side<Entry>) {
    this.#context = context;
    this.#settings = settings;
    this.#side = side;
    this.#place = `${side.place} with the sync queue ${settings.syncQueue}`;
  }

  /** Of all executions, with the open chunk. */
  get count(): number {
    return this.#before + this.entries.length;
  }

  get link(): PatientLink {
    if (!this.#link) throw this.#outsideChunk();
    return this.#link;
  }

  add(entries: readonly Entry[]): void {
    if (!this.#link) throw this.#outsideChunk();
    if (this.entries.length === 0 && entries.length > 0) this.#expectCheckpoint();
    for (const entry of entries) this.entries.push(entry);
  }

  async open(saved: HandoverCheckpoint<Entry> | null): Promise<void> {
    const { step, grid } = this.#context;
    if (!step.reader && !grid) throw this.#outsideChunk();
    if (saved?.entries.length && saved.place !== this.#place)
      throw new BatchError(queueMessages.otherQueue(saved.place, this.#place));
    await this.#disconnect();
    const link = new PatientLink(this.#context, this.#settings);
    this.#link = link;
    try {
      await link.patiently(() => this.#side.connect(link));
      // One that was made for a chunk that then rolled back.
      if (this.#marker?.id !== saved?.marker?.id) await this.#removeMarker();
      this.#before = saved?.before ?? 0;
      this.#marker = saved?.marker ?? null;
      await this.#repair(saved?.entries ?? []);
    } catch (error) {
      // The engine does not close a stream that failed to open.
      await this.#disconnect();
      throw error;
    }
  }

  async checkpoint(): Promise<HandoverCheckpoint<Entry> | null> {
    this.#checkpoints++;
    if (this.#context.queues?.isDryRun) return null;
    const entries = [...this.entries];
    if (entries.length > 0) {
      const advance = await this.#advance(entries);
      await this.#side.prepare?.(this.link, advance);
    }
    if (this.#marker) {
      if (!this.#saving) this.#context.step.afterCommit(() => this.#committed());
      this.#saving = entries;
    }
    return { place: this.#place, before: this.#before, entries, marker: this.#marker };
  }

  async close(): Promise<void> {
    const { step, queues } = this.#context;
    const isUncovered = this.entries.length > 0 && step.batchStatus === 'COMPLETED' && !queues?.isDryRun;
    await this.#disconnect();
    if (isUncovered) throw this.#outsideChunk();
  }

  /** A wrapper that keeps `checkpointInfo` from us is found out at the first commit. */
  #expectCheckpoint(): void {
    const { step } = this.#context;
    const [commits, checkpoints] = [step.metrics.COMMIT_COUNT, this.#checkpoints];
    step.afterCommit(() => {
      if (step.metrics.COMMIT_COUNT > commits && this.#checkpoints === checkpoints) throw this.#outsideChunk();
    });
  }

  #outsideChunk(): BatchError {
    return new BatchError(queueMessages.outsideChunk(this.#settings.owner));
  }

  async #committed(): Promise<void> {
    const entries = this.#saving ?? [];
    this.#saving = undefined;
    this.entries = this.entries.slice(entries.length);
    await this.#complete(entries);
  }

  async #repair(entries: readonly Entry[]): Promise<void> {
    const { log } = this.#context;
    const { queue, inDoubt } = this.#settings;
    try {
      if (await this.#complete(entries))
        log.info(formatMessage(queueMessages.repaired(entries.length, this.#side.verb, queue)));
    } catch (error) {
      if (inDoubt === 'fail' || !(error instanceof MqError && DOUBTS.includes(error.id))) throw error;
      log.warn(formatMessage(queueMessages.doubtSettled(entries.length, queue, inDoubt)));
      await this.#side.connect(this.link);
      await this.#removeMarker();
      if (inDoubt === 'redo') await this.#complete(entries);
      else this.#before += entries.length;
    }
  }

  async #complete(entries: readonly Entry[]): Promise<boolean> {
    if (entries.length === 0) {
      await this.#removeMarker();
      return false;
    }
    const advance = await this.#advance(entries);
    const hasActed = await this.link.patiently(() => this.#side.complete(this.link, advance, entries));
    this.#before = advance.to;
    return hasActed;
  }

  async #advance(entries: readonly Entry[]): Promise<Advance> {
    this.#marker ??= await this.link.patiently(() => this.#createMarker());
    return { marker: this.#marker, from: this.#before, to: this.#before + entries.length };
  }

  /** Each attempt has a new id: one whose answer was lost may have left a marker, and two must never share an id. */
  async #createMarker(): Promise<Marker> {
    const { job, step } = this.#context;
    const { owner, queue, syncQueue } = this.#settings;
    const marker = {
      queue: syncQueue,
      id: randomBytes(ID_LENGTH).toString('hex'),
      owner: `messages of ${queue} by ${owner} in step ${step.stepName} of job ${job.jobName}, instance ${job.instanceId}`,
    };
    await this.link.call('createMarker', marker, this.#before);
    return marker;
  }

  async #removeMarker(): Promise<void> {
    const marker = this.#marker;
    this.#marker = null;
    if (marker?.queue !== this.#settings.syncQueue) return;
    try {
      await this.link.call('removeMarker', marker);
    } catch (error) {
      if (!(error instanceof MqError)) throw error;
      this.#context.log.warn(formatMessage(queueMessages.markerLeft(marker.id, marker.queue, error.text)));
    }
  }

  async #disconnect(): Promise<void> {
    const link = this.#link;
    this.#link = this.#saving = undefined;
    this.entries = [];
    await link?.close();
  }
}
