// Messages are laid out as IBM's JMS classes lay out a TextMessage, so that either side can read the other's.
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { Descriptor } from '../../zos/mqi.js';
import type { BrokerMessage, PropertyValue } from '../broker.js';
import { DEFAULT_PRIORITY, isSelectableName } from '../selector/index.js';
import { MQEI, MQENC, MQPER } from './constants.js';
import { ID_LENGTH, isNoId, isQueueName, MAX_MESSAGE_LENGTH, MAX_TOPIC_LENGTH, UTF8 } from './limits.js';
import { mqRules } from './reasons.js';
import { fieldsOf, folder, unwrap, wrap } from './rfh2.js';
import { isBetween } from './settings.js';

export type Destination = { readonly queue: string } | { readonly topic: string };
export type MqMessage = Descriptor & { readonly data: Buffer };

const STRING_FORMAT = 'MQSTR';
const MAX_EXPIRY = 999_999_999;

function check(holds: boolean, what: string, rule: string): void {
  if (!holds) throw new InvalidInputError(messagingMessages.badMessage(what, rule));
}

export const nameOf = (destination: Destination) => ('queue' in destination ? destination.queue : destination.topic);

export function checkDestination(destination: Destination): void {
  const name = nameOf(destination);
  const quoted = JSON.stringify(name.slice(0, 100));
  if ('queue' in destination) check(isQueueName(name), `the queue ${quoted}`, mqRules.queueName());
  else check(isBetween(Buffer.byteLength(name), 1, MAX_TOPIC_LENGTH), `the topic ${quoted}`, mqRules.topic());
}

/** 48 hex digits are the bytes themselves. Of any other text, the first 24 bytes fit. */
export function correlationBytes(text = ''): Buffer {
  const hex = /^(?:ID:)?([\da-fA-F]{48})$/.exec(text)?.[1];
  return Buffer.concat([hex ? Buffer.from(hex, 'hex') : Buffer.from(text)], ID_LENGTH);
}

export function encodeMessage(destination: Destination, message: BrokerMessage): Destination & MqMessage {
  const { properties, correlationId, priority = DEFAULT_PRIORITY, expiresInMs } = message;
  checkDestination(destination);
  check(isBetween(priority, 0, 9), `the priority ${priority}`, `it ${mqRules.between(0, 9)}`);
  check(!Number.isNaN(expiresInMs), 'the expiry', mqRules.expiry());
  for (const [name, value] of Object.entries(properties)) {
    check(isSelectableName(name), `the property "${name}"`, mqRules.propertyName());
    check(typeof value !== 'bigint' || BigInt.asIntN(64, value) === value, `the property "${name}"`, mqRules.long());
  }

  const address = 'queue' in destination ? `queue:///${destination.queue}` : `topic://${destination.topic}`;
  const headers = { Dst: address, Tms: String(Date.now()), Cid: correlationId, Dlv: '2', Pri: String(priority) };
  const content = wrap([folder('mcd', { Msd: 'jms_text' }), folder('jms', headers), folder('usr', properties)], {
    format: STRING_FORMAT,
    encoding: MQENC.NORMAL,
    ccsid: UTF8,
    data: Buffer.from(message.body),
  });
  check(content.data.length <= MAX_MESSAGE_LENGTH, 'the message', `it ${mqRules.atMost(MAX_MESSAGE_LENGTH)}`);
  return {
    ...destination,
    ...content,
    priority,
    persistence: MQPER.PERSISTENT,
    // MQ counts in tenths of a second, and refuses 0.
    expiry:
      expiresInMs === undefined ? MQEI.UNLIMITED : Math.min(Math.max(Math.ceil(expiresInMs / 100), 1), MAX_EXPIRY),
    messageId: Buffer.alloc(ID_LENGTH),
    correlationId: correlationBytes(correlationId),
  };
}

const textOf = (value?: PropertyValue) => value?.toString();

/** Also reads the plain text that a program without JMS puts. */
export function decodeMessage(message: MqMessage): BrokerMessage & { readonly topic?: string } {
  const { folders, body } = unwrap(message);
  if (body.format === STRING_FORMAT && body.ccsid !== UTF8) {
    throw new BatchError(messagingMessages.unreadable(mqRules.characterSet(body.ccsid)));
  }
  const headers = fieldsOf(folders, 'jms');
  const topic = textOf(fieldsOf(folders, 'mqps').Top) ?? /^topic:\/\/(.+)/s.exec(String(headers.Dst))?.[1];
  // A publication's descriptor has the subscription's id in place of the publisher's.
  const hasOwnId = topic === undefined && !isNoId(message.correlationId);
  return {
    body: body.data.toString(),
    properties: fieldsOf(folders, 'usr'),
    correlationId: textOf(headers.Cid) ?? (hasOwnId ? message.correlationId.toString('hex') : undefined),
    priority: message.priority,
    topic,
  };
}
