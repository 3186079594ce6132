import { randomBytes } from 'node:crypto';
import type { ItemWriter } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { queueMessages } from '../../messages/catalogue/queues.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { MQEI, MQPER } from '../../messaging/mq/constants.js';
import { correlationBytes, type MqMessage } from '../../messaging/mq/jms-message.js';
import { DEFAULT_PRIORITY } from '../../messaging/selector/index.js';
import { bodyFormat, formatOf, formatProperties } from './body-formats.js';
import { type Letter, letterFrom } from './envelope.js';
import { Handover, type HandoverCheckpoint } from './handover.js';
import { queueSettings } from './queue-settings.js';

const MEBIBYTE = 1024 * 1024;
/** MQ's own default for MAXMSGL. */
const DEFAULT_MAX_LENGTH = 4 * MEBIBYTE;
/** In base64 it still fits the checkpoint's column on Db2. */
const OUTBOX_MEBIBYTES = 32;
/** What a letter takes in the checkpoint beside its data. */
const LETTER_OVERHEAD = 200;

export interface MqWriterCheckpoint {
  /** The first 16 bytes of each message id, in hexadecimal. The message's number follows. */
  readonly series: string;
  readonly outbox: HandoverCheckpoint<Letter> | null;
}

export interface MqWriter<Item>
  extends Required<Omit<ItemWriter<Item, MqWriterCheckpoint>, 'joinPartitions' | 'prepareCheckpoint'>> {
  /** Takes back the last `writeItems`, for a routing writer whose other route has failed. */
  undoWrite(): void;
}

function messageOf({ correlationId, priority, ...content }: Letter, series: string, number: number): MqMessage {
  return {
    ...content,
    priority: priority ?? DEFAULT_PRIORITY,
    persistence: MQPER.PERSISTENT,
    expiry: MQEI.UNLIMITED,
    messageId: Buffer.from(series + number.toString(16).padStart(16, '0'), 'hex'),
    correlationId: correlationBytes(correlationId),
  };
}

const sizeOf = (letters: readonly Letter[]) =>
  letters.reduce((sum, { data }) => sum + data.length + LETTER_OVERHEAD, 0);

/** Puts each item on an IBM MQ queue, once its chunk has committed. Until then it waits in the checkpoint. */
export function mqWriter<Item = unknown>(context: ArtifactContext): MqWriter<Item> {
  const own = formatProperties(formatOf(new Settings('mqWriter', context.properties)), 'write');
  const options = queueSettings('mqWriter', context, [...own, 'maxLength']);
  const { settings, queue, syncQueue, hasEnvelope } = options;
  const format = bodyFormat(context, settings, queue);
  const maxLength = settings.integer('maxLength', 1) ?? DEFAULT_MAX_LENGTH;
  let series = '';
  let outboxBytes = 0;
  let lastWrite = 0;

  const outbox = new Handover<Letter>(context, options, {
    place: `the queue ${queue}`,
    verb: 'put on',
    connect: (link) => link.call('checkOutput', queue, syncQueue),
    complete(link, advance, letters) {
      const messages = letters.map((letter, index) => messageOf(letter, series, advance.from + index + 1));
      return link.call('send', advance, queue, messages);
    },
  });

  function letterOf(item: Item, index: number): Letter {
    const encode = (body: unknown) => format.encode(body, outbox.count + index + 1);
    const letter = hasEnvelope ? letterFrom(item, queue, encode) : encode(item);
    if (letter.data.length > maxLength)
      throw new BadRecordError(queueMessages.tooLong(queue, letter.data.length, maxLength));
    return letter;
  }

  return {
    open(saved) {
      // At random, so that a step that runs again from its start repeats no id.
      series = saved?.series ?? randomBytes(16).toString('hex');
      return outbox.open(saved?.outbox ?? null);
    },
    writeItems(items) {
      const letters = items.map(letterOf);
      const bytes = (outbox.entries.length > 0 ? outboxBytes : 0) + sizeOf(letters);
      if (bytes > OUTBOX_MEBIBYTES * MEBIBYTE) throw new BatchError(queueMessages.outboxFull(queue, OUTBOX_MEBIBYTES));
      outbox.add(letters);
      [outboxBytes, lastWrite] = [bytes, letters.length];
    },
    undoWrite() {
      outboxBytes -= sizeOf(outbox.entries.splice(outbox.entries.length - lastWrite));
      lastWrite = 0;
    },
    checkpointInfo: async () => ({ series, outbox: await outbox.checkpoint() }),
    close: () => outbox.close(),
  };
}

mqWriter.ref = 'mqWriter';
