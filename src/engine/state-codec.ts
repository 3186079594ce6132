// The stored form of checkpoints, user data and collector data: JSON, in which a value that JSON lacks is
// { "$": type, "v": value }.
import { engineMessages } from '../messages/catalogue/engine.js';
import { BatchError } from '../messages/errors.js';
import { Decimal } from '../records/decimal.js';

export type Snapshot = null | boolean | number | string | Snapshot[] | { [key: string]: Snapshot };

const tagged = (type: string, value: Snapshot): Snapshot => ({ $: type, v: value });

/** A deep copy that later changes to `value` cannot reach. An instance of a class keeps only its fields. */
export function snapshot(value: unknown, ancestors: readonly object[] = []): Snapshot {
  switch (typeof value) {
    case 'undefined':
      return null;
    case 'string':
    case 'boolean':
      return value;
    case 'number':
      return Number.isFinite(value) ? value : tagged('number', String(value));
    case 'bigint':
      return tagged('bigint', String(value));
    case 'object':
      return value === null ? null : snapshotObject(value, ancestors);
    default:
      throw new BatchError(engineMessages.cannotSave(`a ${typeof value}`));
  }
}

function snapshotObject(value: object, ancestors: readonly object[]): Snapshot {
  if (value instanceof Decimal) return tagged('decimal', value.toString());
  if (value instanceof Date) return tagged('date', snapshot(value.getTime()));
  if (value instanceof Uint8Array) return tagged('bytes', Buffer.from(value).toString('base64'));
  if (value instanceof Promise) throw new BatchError(engineMessages.cannotSave('a promise'));
  if (ancestors.includes(value)) throw new BatchError(engineMessages.cannotSave('an object that contains itself'));

  const path = [...ancestors, value];
  const copy = (member: unknown) => snapshot(member, path);
  if (Array.isArray(value)) return Array.from(value, copy);
  if (value instanceof Map) return tagged('map', Array.from(value, copy));
  if (value instanceof Set) return tagged('set', Array.from(value, copy));
  const fields = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([name, member]): [string, Snapshot] => [name, copy(member)]);
  return Object.hasOwn(value, '$') ? tagged('object', fields) : Object.fromEntries(fields);
}

export function revive(saved: Snapshot): unknown {
  if (saved === null || typeof saved !== 'object') return saved;
  if (Array.isArray(saved)) return saved.map(revive);
  if (!('$' in saved)) return Object.fromEntries(Object.entries(saved).map(([name, field]) => [name, revive(field)]));

  const value = revive(saved.v ?? null);
  switch (saved.$) {
    case 'number':
      return Number(value);
    case 'bigint':
      return BigInt(String(value));
    case 'decimal':
      return Decimal.from(String(value));
    case 'date':
      return new Date(Number(value));
    case 'bytes':
      return Buffer.from(String(value), 'base64');
    case 'map':
      return new Map(value as [unknown, unknown][]);
    case 'set':
      return new Set(value as unknown[]);
    case 'object':
      return Object.fromEntries(value as [string, unknown][]);
    default:
      throw new BatchError(engineMessages.unknownSavedType(String(saved.$)));
  }
}

export const encodeState = (value: unknown): string => JSON.stringify(snapshot(value));

export const decodeState = (text: string): unknown => revive(JSON.parse(text));
