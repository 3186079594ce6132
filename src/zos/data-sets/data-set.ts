import { setTimeout as sleep } from 'node:timers/promises';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { BadRecordError } from '../../messages/errors.js';
import { DESCRIPTOR } from '../../records/framing/descriptors.js';
import { MAX_BLOCK } from '../../records/framing/framer.js';
import {
  DataSetInUse,
  type Description,
  MissingDataSet,
  type NewAttributes,
  onCatalog,
  onDataSet,
  type Status,
} from './addon.js';
import { type DataSetName, quoted, suffixOf } from './names.js';

const BATCH_BYTES = 256 * 1024;
const MODES = { read: 'rb,type=record', replace: 'wb,type=record', append: 'ab,type=record', directory: 'rb,recfm=u' };

export function withRdws(records: readonly Uint8Array[]): Buffer {
  const bytes = Buffer.allocUnsafe(records.reduce((size, record) => size + DESCRIPTOR + record.length, 0));
  let at = 0;
  for (const record of records) {
    at = bytes.writeUInt32BE((record.length + DESCRIPTOR) * 0x10000, at);
    bytes.set(record, at);
    at += record.length;
  }
  return bytes;
}

/** The whole records at the start of `bytes`, and what follows them. */
export function splitAtRdws(bytes: Buffer): { records: Buffer[]; rest: Buffer } {
  const records: Buffer[] = [];
  let at = 0;
  while (at + DESCRIPTOR <= bytes.length) {
    const end = at + Math.max(DESCRIPTOR, bytes.readUInt16BE(at));
    if (end > bytes.length) break;
    records.push(bytes.subarray(at + DESCRIPTOR, end));
    at = end;
  }
  return { records, rest: bytes.subarray(at) };
}

/** The system would cut a long record short, and drop an empty one. */
export function refuseMisfit(label: string, { length }: Uint8Array, longest: number): void {
  if (length === 0 || length > longest) throw new BadRecordError(dataSetMessages.overlong(label, length, longest));
}

/** An open data set. */
export class DataSet {
  readonly description: Description;
  readonly #name: DataSetName;
  readonly #handle: object;
  #isOpen = true;

  /** With an allocation, `name` is only for messages. */
  constructor(name: DataSetName, mode: keyof typeof MODES, allocation?: Allocation) {
    this.#name = name;
    const path = allocation ? `DD:${allocation.ddName}` : quoted(name);
    this.#handle = onCatalog(name, ({ open }) => open(path, MODES[mode]));
    this.description = onDataSet(name, ({ describe }) => describe(this.#handle));
  }

  /** The next records. There are none only at the end. */
  read(longest = MAX_BLOCK, space = BATCH_BYTES): Buffer[] {
    const bytes = Buffer.allocUnsafe(space);
    const used = onDataSet(this.#name, ({ read }) => read(this.#handle, bytes, longest));
    return splitAtRdws(bytes.subarray(0, used)).records;
  }

  *batches(): Generator<Buffer[]> {
    for (let records = this.read(); records.length > 0; records = this.read()) yield records;
  }

  write(records: readonly Uint8Array[]): void {
    const label = quoted(this.#name);
    for (const record of records) refuseMisfit(label, record, this.description.longest);
    onDataSet(this.#name, ({ write }) => write(this.#handle, withRdws(records)));
  }

  /** Moves to the first record of a KSDS whose key starts with `key` or is higher. False if there is none. */
  seek(key: Buffer): boolean {
    return onDataSet(this.#name, ({ locate }) => locate(this.#handle, key, true)) === 1;
  }

  get(key: Buffer): Buffer | undefined {
    const { longest } = this.description;
    if (!onDataSet(this.#name, ({ locate }) => locate(this.#handle, key, false))) return undefined;
    return this.read(longest, DESCRIPTOR + longest)[0];
  }

  /** Output is on the volume only once this has returned. */
  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    onDataSet(this.#name, ({ close }) => close(this.#handle));
  }

  /** Closes it afterwards. An error from `work` is not hidden by one from closing. */
  async use<Result>(work: (dataSet: this) => Result | Promise<Result>): Promise<Result> {
    try {
      const result = await work(this);
      this.close();
      return result;
    } catch (error) {
      try {
        this.close();
      } catch {}
      throw error;
    }
  }
}

/** Undefined if it does not exist. */
export function describeDataSet(name: DataSetName): Description | undefined {
  try {
    const dataSet = new DataSet(name, 'read');
    dataSet.close();
    return dataSet.description;
  } catch (error) {
    if (error instanceof MissingDataSet && !name.isDd) return undefined;
    throw error;
  }
}

export const removeDataSet = (name: DataSetName): void => onCatalog(name, ({ remove }) => remove(quoted(name)));

/** Keeps other jobs from a data set, unless it is shared. A new one is deleted if the process dies before `free`. */
export class Allocation {
  readonly ddName: string;
  readonly isNew: boolean;
  readonly #name: DataSetName;

  constructor(name: DataSetName, status: Status, attributes?: NewAttributes) {
    const request = { ...attributes, name: name.base, member: suffixOf(name), status };
    this.#name = name;
    this.isNew = status === 'NEW';
    this.ddName = onCatalog(name, ({ allocate }) => allocate(request));
  }

  free({ deletes = false } = {}): void {
    onDataSet(this.#name, ({ free }) => free(this.ddName, deletes));
  }

  /** Frees it afterwards. A new data set is kept only if `work` succeeds. */
  async use<Result>(work: (allocation: this) => Result | Promise<Result>): Promise<Result> {
    let deletes = this.isNew;
    try {
      const result = await work(this);
      deletes = false;
      return result;
    } finally {
      this.free({ deletes });
    }
  }
}

/** Dynamic allocation does not wait for a data set that another job holds, so this tries again. */
export async function patiently<Result>(seconds: number, attempt: () => Result, signal?: AbortSignal): Promise<Result> {
  for (const deadline = performance.now() + seconds * 1000; ; await sleep(100, undefined, { signal })) {
    try {
      return attempt();
    } catch (error) {
      if (!(error instanceof DataSetInUse) || performance.now() >= deadline) throw error;
    }
  }
}
