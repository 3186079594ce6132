import type { ItemReader, RawRecord } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { queueMessages } from '../../messages/catalogue/queues.js';
import { BadRecordError, BatchError, InvalidInputError } from '../../messages/errors.js';
import { mqRules } from '../../messaging/mq/reasons.js';
import { partsOf } from '../../messaging/mq/stream-session.js';
import { parseSelector } from '../../messaging/selector/index.js';
import { bodyFormat, formatOf, formatProperties, textIn } from './body-formats.js';
import { envelopeOf } from './envelope.js';
import { Inbox, type InboxCheckpoint, type Taken } from './inbox.js';
import { queueSettings } from './queue-settings.js';

export interface MqReaderCheckpoint extends InboxCheckpoint {
  /** The end message has been read. */
  readonly hasEnded: boolean;
}

export type MqReader<Item> = Required<Omit<ItemReader<Item, MqReaderCheckpoint>, 'readAhead'>>;

function refuseSharing({ step, segments }: ArtifactContext, queue: string): void {
  const isFromPlan = (name: string) => segments[name]?.some(({ origin }) => origin === 'partitionPlan');
  if ((step.partition?.count ?? 1) > 1 && !['queue', 'selector'].some(isFromPlan))
    throw new InvalidInputError(queueMessages.sharedByPartitions(queue));
}

/** Gets the messages of an IBM MQ queue. They leave it once their chunk has committed. */
export function mqReader<Item = unknown>(context: ArtifactContext): MqReader<Item> {
  const own = formatProperties(formatOf(new Settings('mqReader', context.properties)), 'read');
  const options = queueSettings('mqReader', context, [...own, 'selector', 'wait', 'maxMessages', 'endMessage']);
  const { settings, queue, hasEnvelope } = options;
  const format = bodyFormat(context, settings, queue);
  const selector = settings.optional('selector')?.trim() || undefined;
  const waitSeconds = settings.number('wait') ?? 0;
  const maxMessages = settings.integer('maxMessages', 1) ?? Infinity;
  const endMessage = settings.optional('endMessage')?.trim();
  const ccsid = settings.integer('ccsid');
  // The queue manager would say only that the selector is wrong, and not where.
  parseSelector(selector);
  refuseSharing(context, queue);

  const inbox = new Inbox(context, options, { queue, selector, withProperties: hasEnvelope });
  const isOver = () => hasEnded || inbox.count >= maxMessages;
  let hasEnded = false;
  let last: (() => RawRecord) | undefined;

  function itemOf(message: Taken): Item | null {
    const place = { number: inbox.count, text: `message ${inbox.count} of ${queue} (id ${message.receipt.id})` };
    const parts = partsOf(message);
    last = () => ({
      position: place.text,
      raw: parts ? format.raw(parts.body) : message.data,
      form: format.form,
      isConsumed: true,
    });
    if (!parts) throw new BadRecordError(fileMessages.badRecord(place.text, mqRules.badHeader()));
    hasEnded = endMessage !== undefined && textIn(parts.body, ccsid)?.trim() === endMessage;
    if (hasEnded) return null;
    const body = format.decode(parts.body, place);
    return (hasEnvelope ? envelopeOf(message, parts.folders, body) : body) as Item;
  }

  return {
    open(saved) {
      hasEnded = saved?.hasEnded ?? false;
      return inbox.open(saved);
    },
    // With no wait and no end message, an empty queue ends the input, and so the chunk.
    isReady: () => isOver() || (waitSeconds === 0 && endMessage === undefined) || inbox.hasNext(),
    async readItem() {
      last = undefined;
      if (isOver()) return null;
      const message = await inbox.next(waitSeconds * 1000);
      if (message) return itemOf(message);
      if (endMessage === undefined || context.queues?.isDryRun) return null;
      throw new BatchError(queueMessages.noEndMessage(queue, waitSeconds, inbox.count));
    },
    lastRecord: () => last?.(),
    progress: () => (maxMessages === Infinity ? undefined : inbox.count / maxMessages),
    checkpointInfo: async () => ({ ...(await inbox.checkpoint()), hasEnded }),
    close: () => inbox.close(),
  };
}

mqReader.ref = 'mqReader';
