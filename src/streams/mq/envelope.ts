import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import type { PropertyValue } from '../../messaging/broker.js';
import { ID_LENGTH, isNoId } from '../../messaging/mq/limits.js';
import type { Received } from '../../messaging/mq/mq-connection.js';
import { type Content, fieldsOf, folder, wrap } from '../../messaging/mq/rfh2.js';
import { isBetween } from '../../messaging/mq/settings.js';
import { isSelectableName } from '../../messaging/selector/index.js';
import { hasFields } from '../columns/item-values.js';
import { bodyFaults } from './reasons.js';

/** An item of an `mqWriter` that has `envelope` set. */
export interface MqEnvelope<Body = unknown> {
  readonly body: Body;
  /** 48 hexadecimal digits, or text of at most 24 bytes. */
  readonly correlationId?: string;
  readonly priority?: number;
  /** What selectors see. */
  readonly properties?: Readonly<Record<string, PropertyValue>>;
}

/** An item of an `mqReader` that has `envelope` set. Ids are 48 hexadecimal digits. */
export interface ReceivedEnvelope<Body = unknown> extends MqEnvelope<Body> {
  readonly messageId: string;
  readonly priority: number;
  readonly properties: Readonly<Record<string, PropertyValue>>;
}

/** A message in the outbox. */
export type Letter = Content & Pick<MqEnvelope, 'correlationId' | 'priority'>;

export function envelopeOf(message: Received, folders: readonly string[], body: unknown): ReceivedEnvelope {
  const { messageId, correlationId, priority } = message;
  return {
    body,
    messageId: messageId.toString('hex'),
    correlationId: isNoId(correlationId) ? undefined : correlationId.toString('hex'),
    priority,
    properties: fieldsOf(folders, 'usr'),
  };
}

const isCorrelationId = (id: unknown) =>
  typeof id === 'string' && (/^(ID:)?[\da-fA-F]{48}$/.test(id) || Buffer.byteLength(id) <= ID_LENGTH);

const isPropertyValue = (value: unknown) =>
  typeof value === 'bigint'
    ? BigInt.asIntN(64, value) === value
    : typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);

/** Checks all that the queue manager could refuse, since it sees the message only after the commit. */
export function letterFrom(item: unknown, queue: string, encode: (body: unknown) => Content): Letter {
  if (!hasFields(item) || !('body' in item))
    throw new BatchError(fileMessages.wrongItem('mqWriter', queue, 'envelopes with a body', item));
  const envelope = item as Partial<MqEnvelope>;
  const [correlationId, priority] = [envelope.correlationId ?? undefined, envelope.priority ?? undefined];
  const properties = Object.entries(envelope.properties ?? {}).filter(([, value]) => value != null);
  const refuse = (fault: string) => new BadRecordError(fileMessages.unwritable(queue, fault));
  if (correlationId !== undefined && !isCorrelationId(correlationId)) throw refuse(bodyFaults.correlationId());
  if (priority !== undefined && !isBetween(priority, 0, 9)) throw refuse(bodyFaults.priority());
  for (const [name, value] of properties) {
    if (!isSelectableName(name) || !isPropertyValue(value)) throw refuse(bodyFaults.property(name));
  }

  const body = encode(envelope.body);
  const kind = folder('mcd', { Msd: body.format === '' ? 'jms_bytes' : 'jms_text' });
  const content = properties.length === 0 ? body : wrap([kind, folder('usr', Object.fromEntries(properties))], body);
  return { ...content, correlationId, priority };
}
