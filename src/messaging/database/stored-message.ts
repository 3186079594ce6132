import type { Expression, Selectable } from 'kysely';
import { eventMessages } from '../../messages/catalogue/events.js';
import { InvalidInputError } from '../../messages/errors.js';
import { jsonBytes } from '../../repository/columns.js';
import { fromNow } from '../../repository/dialect/clock.js';
import type { QueuedMessageTable } from '../../repository/message-schema.js';
import type { BrokerMessage, PropertyValue } from '../broker.js';
import { DEFAULT_PRIORITY } from '../selector/index.js';

export const TOP_PRIORITY = 9;

export type MessageRow = Selectable<QueuedMessageTable>;

export interface MessageColumns extends Pick<MessageRow, 'PRECEDENCE' | 'TOPIC' | 'HEADERS' | 'CONTENT'> {
  readonly EXPIRES: Expression<number> | null;
}

/** JSON has no bigint, NaN or Infinity. */
type StoredValue = string | number | boolean | { long: string } | { double: string };

interface Headers {
  readonly properties: readonly (readonly [name: string, value: StoredValue])[];
  readonly correlationId?: string;
}

function store(value: PropertyValue): StoredValue {
  if (typeof value === 'bigint') return { long: String(value) };
  return typeof value === 'number' && !Number.isFinite(value) ? { double: String(value) } : value;
}

function restore(value: StoredValue): PropertyValue {
  if (typeof value !== 'object') return value;
  return 'long' in value ? BigInt(value.long) : Number(value.double);
}

export function columnsOf(message: BrokerMessage, topic: string | null = null): MessageColumns {
  const { body, correlationId, priority = DEFAULT_PRIORITY, expiresInMs } = message;
  if (!Number.isInteger(priority) || priority < 0 || priority > TOP_PRIORITY) {
    throw new InvalidInputError(eventMessages.badPriority(priority));
  }
  const properties = Object.entries(message.properties).map(([name, value]) => [name, store(value)] as const);
  return {
    PRECEDENCE: TOP_PRIORITY - priority,
    TOPIC: topic,
    HEADERS: jsonBytes({ properties, correlationId } satisfies Headers),
    CONTENT: Buffer.from(body),
    EXPIRES: expiresInMs === undefined ? null : fromNow(expiresInMs),
  };
}

/** All that a selector can see. */
export function headersOf({ HEADERS, PRECEDENCE }: Pick<MessageRow, 'HEADERS' | 'PRECEDENCE'>) {
  const { properties, correlationId }: Headers = JSON.parse(HEADERS.toString());
  return {
    properties: Object.fromEntries(properties.map(([name, value]) => [name, restore(value)])),
    correlationId,
    priority: TOP_PRIORITY - PRECEDENCE,
  };
}
