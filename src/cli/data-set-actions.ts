// What `zbatch dataset` does.
import { Settings } from '../job/settings.js';
import { dataSetMessages } from '../messages/catalogue/data-sets.js';
import { fileMessages } from '../messages/catalogue/files.js';
import { BadRecordError, FileError, InvalidInputError } from '../messages/errors.js';
import { newDataSet } from '../streams/data-sets/allocation-settings.js';
import { type Image, lineImage, plainImage, rdwImage } from '../streams/data-sets/images.js';
import { InputFile } from '../streams/files/input-file.js';
import { findEncoding, type TextEncoding } from '../streams/text/encodings.js';
import { LineSource } from '../streams/text/line-source.js';
import type { Description, Shape } from '../zos/data-sets/addon.js';
import { Allocation, DataSet, describeDataSet, removeDataSet } from '../zos/data-sets/data-set.js';
import { describeNewMember, readDirectory } from '../zos/data-sets/directory.js';
import { defineGroup, deleteGroup, listCatalog } from '../zos/data-sets/emulated-catalog.js';
import { resolveGeneration } from '../zos/data-sets/generations.js';
import { type DataSetName, matchesPattern, parseName, quoted } from '../zos/data-sets/names.js';
import { isEmulated } from '../zos/system.js';
import { formatCount, formatTable, printAll, printJson } from './output.js';

type Switch = 'json' | 'binary' | 'library';
type Value = 'recfm' | 'lrecl' | 'space' | 'codepage' | 'keys' | 'generations';
export type DataSetOptions = Readonly<Partial<Record<Switch, boolean> & Record<Value, string>>>;

const CARDS = { recfm: 'FB', longest: 80 };
/** What an empty data set gets room for, unless --space says. */
const ROOM_BYTES = 16 * 2 ** 20;

const settingsOf = ({ json: _json, binary: _binary, library: _library, ...values }: DataSetOptions) =>
  new Settings('zbatch dataset', values);

const absolute = (text: string) =>
  resolveGeneration(parseName(text), { recall: async () => undefined, remember: async (_key, value) => value });

const isGroup = ({ base }: DataSetName) =>
  isEmulated && listCatalog().some(({ name, dsorg }) => name === base && dsorg === 'GDG');

function encodingOf(options: DataSetOptions): TextEncoding {
  const encoding = findEncoding(options.codepage ?? '1047');
  if (encoding?.unitBytes !== 1) throw settingsOf(options).invalid('codepage', 'such as 037, 1047 or ascii');
  return encoding;
}

function imageOf(label: string, shape: Shape, options: DataSetOptions): Image {
  if (!options.binary) return lineImage(label, shape, encodingOf(options));
  return shape.format === 'F' ? plainImage(label, shape) : rdwImage(label, shape);
}

export function list(pattern: string, { json }: DataSetOptions): void {
  const entries = listCatalog().filter(({ name }) => matchesPattern({ base: name }, pattern));
  const rows = entries.map(({ name, dsorg, recfm, lrecl, primary, secondary, keylen, keyoff, limit }) => {
    if (dsorg === 'GDG') return [name, dsorg, '', '', '', `keeps ${limit}`];
    return [name, dsorg, recfm, lrecl, `${primary}+${secondary}`, keylen ? `key ${keylen},${keyoff}` : ''];
  });
  if (json) printJson(entries);
  else console.log(formatTable(['NAME', 'DSORG', 'RECFM', 'LRECL', 'TRACKS', ''], rows));
}

export async function create(text: string, options: DataSetOptions): Promise<void> {
  const [name, settings] = [await absolute(text), settingsOf(options)];
  if (name.isDd || name.member)
    throw new InvalidInputError(dataSetMessages.badName(text, 'a whole one is needed here'));
  if (isGroup(name) || describeDataSet(name)) throw new InvalidInputError(dataSetMessages.taken(quoted(name)));
  const limit = settings.integer('generations', 1);
  if (limit !== undefined) {
    if (limit > 255) throw settings.invalid('generations', 'at most 255');
    return defineGroup(parseName(`${name.base}(0)`).base, limit);
  }
  const attributes = newDataSet(settings, CARDS).attributesFor(ROOM_BYTES, options.library ?? false);
  const [, keyLength = 0, keyOffset = 0] = /^(\d{1,3}),(\d{1,5})$/.exec(options.keys ?? '')?.map(Number) ?? [];
  if (options.keys !== undefined && !(keyLength >= 1 && keyLength <= 255 && keyOffset + keyLength <= attributes.lrecl))
    throw settings.invalid('keys', `a length and an offset within the record's ${attributes.lrecl} bytes, such as 8,0`);
  new Allocation(name, 'NEW', { ...attributes, release: 0, keyLength, keyOffset }).free();
}

function recordsIn(file: InputFile, label: string, shape: Shape, options: DataSetOptions): Buffer[] {
  const image = imageOf(label, shape, options);
  if (options.binary) {
    const { records, rest } = image.split(file.peek(0, file.size), false);
    if (rest.length > 0) throw new FileError(fileMessages.truncated(file.path, 'it ends inside a record'));
    return records;
  }
  const encoding = encodingOf(options);
  const log = { info() {}, warn: console.error, error: console.error };
  const detected = { encoding: undefined, lineEnd: undefined, anyByteOrder: false };
  const lines = LineSource.open(file, { ...detected, maxRecordBytes: 2 ** 20, hasTrailer: false, log }, null);
  const records: Buffer[] = [];
  while (lines.advance()) {
    if (lines.fault) throw lines.fault;
    const bytes = encoding.encode(`${lines.text}\n`);
    const refuse = (cause: string) => new BadRecordError(fileMessages.badRecord(lines.placeOf(lines.number), cause));
    if (!bytes) throw refuse(`it has a character that ${encoding.name} lacks`);
    if (bytes.length - 1 > shape.longest)
      throw refuse(`it is longer than the ${shape.longest} bytes that ${label} takes`);
    records.push(...image.split(Buffer.from(bytes), true).records);
  }
  return records;
}

/** A KSDS is loaded in the order of its keys. */
function sortByKey(records: Buffer[], file: string, { keyOffset, keyLength }: Description): void {
  const keyOf = (record: Buffer) => record.subarray(keyOffset, keyOffset + keyLength);
  const short = records.findIndex((record) => keyOf(record).length < keyLength);
  if (short >= 0)
    throw new FileError(fileMessages.badRecord(`record ${short + 1} of ${file}`, 'it ends before its key'));
  records.sort((a, b) => {
    const order = keyOf(a).compare(keyOf(b));
    if (order === 0) throw new FileError(dataSetMessages.unordered(file, keyOf(a).toString('hex').toUpperCase()));
    return order;
  });
}

/** The whole file is checked before the data set is touched. */
export async function put(text: string, path: string, options: DataSetOptions): Promise<void> {
  const name = await absolute(text);
  const label = quoted(name);
  if (isGroup(name)) throw new InvalidInputError(dataSetMessages.wrongKind(label, 'a group', 'Add (+1) to its name'));
  const whole = describeDataSet({ base: name.base, isDd: name.isDd });
  if (whole && !name.isDd && (whole.kind === 'library') !== (name.member !== undefined)) {
    const [is, advice] = name.member ? ['not in a library', 'Leave out the member'] : ['a library', 'Name a member'];
    throw new InvalidInputError(dataSetMessages.wrongKind(label, is, advice));
  }
  const found = whole && name.member ? describeNewMember(name.base) : whole;
  const ifNew = newDataSet(settingsOf(options), CARDS);
  const file = InputFile.open(path);
  let records: Buffer[];
  try {
    records = recordsIn(file, label, found ?? ifNew.shape, options);
  } finally {
    file.close();
  }
  if (found?.kind === 'keyed') sortByKey(records, path, found);

  const write = (allocation?: Allocation) =>
    new DataSet(name, 'replace', allocation).use((dataSet) => dataSet.write(records));
  const bytes = records.reduce((sum, { length }) => sum + length + 4, ROOM_BYTES);
  await (found ? write() : new Allocation(name, 'NEW', ifNew.attributesFor(bytes, !!name.member)).use(write));
  console.log(`${formatCount(records.length)} records are in ${label}.`);
}

export async function get(text: string, options: DataSetOptions): Promise<void> {
  const name = await absolute(text);
  if (describeDataSet(name)?.kind === 'library') {
    for (const member of readDirectory(name)) console.log(member.name);
    return;
  }
  await new DataSet(name, 'read').use((dataSet) => {
    const image = imageOf(quoted(name), dataSet.description, options);
    const encoding = encodingOf(options);
    async function* pieces() {
      let count = 0;
      for (const records of dataSet.batches()) {
        const bytes = image.join(records, count);
        count += records.length;
        yield options.binary ? bytes : (encoding.decode(bytes) ?? bytes);
      }
    }
    return printAll(pieces());
  });
}

export async function remove(text: string): Promise<void> {
  const name = await absolute(text);
  if (name.isDd) throw new InvalidInputError(dataSetMessages.badName(text, 'a DD cannot be deleted'));
  if (isGroup(name) && !name.member) deleteGroup(name.base);
  else removeDataSet(name);
}
