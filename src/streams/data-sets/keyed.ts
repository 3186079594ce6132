// A VSAM KSDS: in the order of its keys, and by key.
import type { RawRecord } from '../../job/artifacts.js';
import { type ArtifactContext, type Properties, withProperties } from '../../job/context.js';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { type DecodedRecord, type RecordFormat, recordFormat } from '../../records/record-format.js';
import { DataSet } from '../../zos/data-sets/data-set.js';
import { type DataSetName, quoted } from '../../zos/data-sets/names.js';
import { rangeFor } from '../files/file-range.js';
import type { FileReader } from '../files/file-reader.js';
import { recordSettings } from '../records/record-settings.js';
import { Reference } from './reference.js';

const BOUNDS = ['fromKey', 'toKey'];
const MAX_WARNINGS = 100;

interface KeyedCheckpoint {
  /** The last key that was read, in hexadecimal. */
  readonly afterKey: string | null;
  readonly records: number;
}

function formatFor(owner: string, reference: Reference, label: string): RecordFormat {
  const { options } = recordSettings(owner, reference.contextWith({ path: label, recfm: 'V' }), BOUNDS);
  let warnings = 0;
  function onWarning(warning: Message): void {
    const { log } = reference.context;
    if (++warnings <= MAX_WARNINGS) log.warn(formatMessage(warning));
    if (warnings === MAX_WARNINGS) log.warn(formatMessage(fileMessages.enoughWarnings(label, MAX_WARNINGS)));
  }
  return recordFormat({ ...options, onWarning });
}

/** Control totals and ranges are about a whole data set that stands still, so they are read from a copy. */
export function canReadByKey({ context }: Reference, name: DataSetName): boolean {
  return !context.properties.headerRecord && !context.properties.trailerRecord && !rangeFor(context, quoted(name));
}

/** Resumes after its last key, so other programs may change the data set between executions. */
export function keyedReader(reference: Reference, name: DataSetName, keyLength: number): FileReader<DecodedRecord> {
  const { settings } = reference;
  const label = quoted(name);
  const format = formatFor('recordReader', reference, label);
  const [fromKey, toKey] = BOUNDS.map((property) => {
    const text = settings.optional(property);
    if (text === undefined) return undefined;
    const digits = /^X'((?:[0-9A-F]{2})+)'$/i.exec(text)?.[1];
    const key = digits ? Buffer.from(digits, 'hex') : format.codePage.encode(text);
    if (key.length > keyLength) throw settings.invalid(property, `at most ${keyLength} bytes, as text or as X'0A1B'`);
    return key;
  });
  let dataSet: DataSet | undefined;
  /** In reverse. */
  let waiting: Buffer[] = [];
  let isAtEnd = false;
  let current: Buffer | undefined;
  let lastKey: Buffer | undefined;
  let records = 0;

  async function open(saved: unknown): Promise<void> {
    close();
    const checkpoint = saved as KeyedCheckpoint | null | undefined;
    if (checkpoint && checkpoint.afterKey === undefined) throw new FileError(fileMessages.foreignCheckpoint(label));
    lastKey = checkpoint?.afterKey ? Buffer.from(checkpoint.afterKey, 'hex') : undefined;
    records = checkpoint?.records ?? 0;
    dataSet = await reference.patiently(() => new DataSet(name, 'read'));
    const start = lastKey ?? fromKey;
    isAtEnd = start !== undefined && !dataSet.seek(start);
  }

  function readItem(): DecodedRecord | null {
    if (!dataSet) throw new FileError(fileMessages.notOpen(label));
    if (waiting.length === 0 && !isAtEnd) waiting = dataSet.read().reverse();
    const record = waiting.pop();
    const { keyOffset } = dataSet.description;
    const key = record?.subarray(keyOffset, keyOffset + keyLength);
    if (!record || !key || (toKey && key.subarray(0, toKey.length).compare(toKey) > 0)) {
      [waiting, isAtEnd] = [[], true];
      return null;
    }
    if (lastKey?.equals(key)) return readItem();
    [current, lastKey] = [record, key];
    return format.decode(record, 0, record.length, { file: label, number: ++records });
  }

  function close(): void {
    const last = dataSet;
    [dataSet, waiting, current] = [undefined, [], undefined];
    last?.close();
  }

  return {
    open,
    readItem,
    checkpointInfo: (): KeyedCheckpoint => ({ afterKey: lastKey?.toString('hex') ?? null, records }),
    lastRecord: (): RawRecord | undefined => current && { position: `record ${records} of ${label}`, raw: current },
    progress: () => undefined,
    close,
  };
}

export interface KeyedDataSet<Item> {
  /** Text is put in the code page, and filled with blanks. Null if there is no such record. */
  get(key: string | Uint8Array): Item | null;
}

/** Opens a KSDS for look-ups until the step ends. It takes the properties of `recordReader`. */
export async function openKeyed<Item = DecodedRecord>(
  context: ArtifactContext,
  properties: Properties = context.properties,
): Promise<KeyedDataSet<Item>> {
  const reference = new Reference(withProperties(context, properties));
  const name = await reference.resolve();
  const label = quoted(name);
  const format = formatFor('openKeyed', reference, label);
  const dataSet = await reference.patiently(() => new DataSet(name, 'read'));
  context.step.onEnd(() => dataSet.close());
  const { kind, keyLength } = dataSet.description;
  if (kind !== 'keyed') throw new FileError(dataSetMessages.wrongKind(label, 'not a KSDS', 'It has no keys'));
  return {
    get(key) {
      const given = typeof key === 'string' ? format.codePage.encode(key) : Buffer.from(key);
      if (typeof key === 'string' ? given.length > keyLength : given.length !== keyLength)
        throw new BadRecordError(dataSetMessages.badKey(label, given.length, keyLength));
      const record = dataSet.get(Buffer.concat([given, Buffer.alloc(keyLength - given.length, format.codePage.space)]));
      return record ? (format.decode(record) as Item) : null;
    },
  };
}
