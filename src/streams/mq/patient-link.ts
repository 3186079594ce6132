import { setTimeout as sleep } from 'node:timers/promises';
import type { ArtifactContext } from '../../job/context.js';
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { queueMessages } from '../../messages/catalogue/queues.js';
import { formatMessage } from '../../messages/message.js';
import { MQRC } from '../../messaging/mq/constants.js';
import { Link } from '../../messaging/mq/link.js';
import { MqError } from '../../messaging/mq/mq-error.js';
import type { QueueSettings } from './queue-settings.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

/** Reason codes and message ids of the faults that can pass by themselves. */
const PASSING: readonly unknown[] = [
  ...[MQRC.CONNECTION_BROKEN, MQRC.Q_MGR_NOT_AVAILABLE, MQRC.Q_MGR_QUIESCING, MQRC.HOST_NOT_AVAILABLE],
  ...[MQRC.Q_FULL, MQRC.OBJECT_IN_USE],
  ...[messagingMessages.linkEnded.id, messagingMessages.noAnswer.id, queueMessages.markerMissing.id],
];

export const mayPass = (error: unknown): error is MqError =>
  error instanceof MqError && PASSING.includes(error.reason ?? error.id);

/** A stream's connection, from one `open` to its `close`. */
export class PatientLink extends Link<'stream'> {
  readonly #context: ArtifactContext;
  readonly #settings: QueueSettings;

  constructor(context: ArtifactContext, settings: QueueSettings) {
    super(settings.connection, 'stream');
    this.#context = context;
    this.#settings = settings;
  }

  /** Tries work that is safe to repeat until it succeeds, `retrySeconds` have passed, or the job is stopped. */
  async patiently<Result>(work: () => Promise<Result>): Promise<Result> {
    const { log, signal } = this.#context;
    const { queue, retrySeconds } = this.#settings;
    let deadline: number | undefined;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
      try {
        return await this.unwatched(work);
      } catch (error) {
        const isFirst = deadline === undefined;
        deadline ??= performance.now() + retrySeconds * 1000;
        if (!mayPass(error) || performance.now() >= deadline) throw error;
        if (isFirst) log.warn(formatMessage(queueMessages.waiting(queue, retrySeconds, error.text)));
        await this.unwatched(() => sleep(pauseMs, undefined, { signal }));
      }
    }
  }

  async unwatched<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = work();
    await this.#context.queues?.unwatched(async () => void (await result));
    return result;
  }
}
