// IBM's streams over data sets.
import type { RawRecord } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { RecordInput, RecordOutput } from '../../job/grid/framework.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BatchError } from '../../messages/errors.js';
import { DESCRIPTOR } from '../../records/framing/descriptors.js';
import { MAX_BLOCK } from '../../records/framing/framer.js';
import { refuseMisfit, withRdws } from '../../zos/data-sets/data-set.js';
import { bareName, parseName } from '../../zos/data-sets/names.js';
import { readerOf } from '../data-sets/reader.js';
import { asRecords } from '../data-sets/views.js';
import { writerOf } from '../data-sets/writer.js';
import type { InputFormat } from '../files/formats.js';
import { bytesReader, linesReader } from './file-readers.js';
import { bytesOutput, bytesWriter, linesWriter } from './file-writers.js';
import { patternReader } from './pattern-reader.js';
import { patternWriter } from './pattern-writer.js';
import { renameProperties } from './rename-properties.js';

/** The context for one of our streams: `path` from DSNAME, and the attributes from the `fopen` mode in ds_parameters. */
function dataSetContext(owner: string, context: ArtifactContext, sources: Readonly<Record<string, string>> = {}) {
  const settings = new Settings(owner, context.properties);
  const name = settings.required('DSNAME').trim();
  const isOutput = owner.endsWith('Writer');
  const parameters = settings.optional('ds_parameters')?.replace(/\s/g, '').toLowerCase() ?? (isOutput ? 'w' : 'r');
  const [mode = '', ...options] = parameters.match(/(?:[^,()]|\((?:[^()]|\([^()]*\))*\))+/g) ?? [];
  if (!(isOutput ? /^[wa][bt]?$/ : /^r[bt]?$/).test(mode))
    throw settings.invalid(
      'ds_parameters',
      `a mode that starts with ${isOutput ? 'w, wb, wt, a or ab' : 'r, rb or rt'}`,
    );

  const properties: Record<string, string> = mode.startsWith('a') ? { append: 'true' } : {};
  for (const [key = '', value = ''] of options.map((option) => option.split('='))) {
    if (key === 'type' || key === 'noseek' || value === '*' || (key === 'space' && !isOutput)) continue;
    if (!['recfm', 'lrecl', 'blksize', 'space'].includes(key))
      throw settings.invalid('ds_parameters', `without ${key}: it takes recfm, lrecl, blksize, space, type and noseek`);
    properties[key] = value;
  }
  const path = parseName(name).isDd ? name : `//'${bareName(name)}'`;
  const renamed = renameProperties(context, { ...sources, path: 'DSNAME' });
  return { ...renamed, properties: { ...renamed.properties, ...properties, path } };
}

/** Each record is behind its RDW. */
function recordsFormat({ properties: { path = '' } }: ArtifactContext): InputFormat<Buffer, number> {
  return {
    path,
    hasTrailer: false,
    needsSurvey: false,
    summedFields: [],
    open(file, resume) {
      let [offset, count] = [resume?.offset ?? 0, resume?.state ?? 0];
      let [block, blockOffset]: [Buffer, number] = [Buffer.alloc(0), offset];
      let record = block;
      return {
        get offset() {
          return offset;
        },
        advance() {
          if (offset >= file.end) return false;
          if (Math.min(offset + DESCRIPTOR + MAX_BLOCK, file.end) > blockOffset + block.length)
            [block, blockOffset] = [file.load(offset, 8 * MAX_BLOCK), offset];
          const at = offset - blockOffset;
          record = block.subarray(at + DESCRIPTOR, at + block.readUInt16BE(at));
          offset += DESCRIPTOR + record.length;
          count++;
          return true;
        },
        // A copy, since the block is yet to be hashed and a pattern may change its bytes.
        decode: () => Buffer.from(record),
        amount: () => null,
        current: () => ({ position: `record ${count} of ${path}`, raw: record }),
        claims: () => [],
        state: () => count,
      };
    },
  };
}

function recordReader(owner: string, context: ArtifactContext) {
  const inner = dataSetContext(owner, context);
  const reader = readerOf(inner, asRecords, recordsFormat);
  const taken: RawRecord[] = [];
  const input: RecordInput = {
    read() {
      const bytes = reader.readItem();
      const record = bytes && reader.lastRecord();
      if (record) taken.push(record);
      return bytes;
    },
  };
  return patternReader(owner, context, { name: inner.properties.path, reader, input, taken });
}

function recordWriter(owner: string, context: ArtifactContext) {
  const inner = dataSetContext(owner, context);
  const { path } = inner.properties;
  const writer = writerOf(inner, asRecords, (spooled) => ({ ...bytesOutput(owner, spooled), encode: withRdws }));
  const outputTo = (records: Uint8Array[]): RecordOutput => ({
    write(record) {
      if (!(record instanceof Uint8Array)) throw new BatchError(fileMessages.wrongItem(owner, path, 'bytes', record));
      refuseMisfit(path, record, MAX_BLOCK);
      // A pattern may fill the same buffer again for its next record.
      records.push(Buffer.from(record));
    },
  });
  return patternWriter(owner, context, { writer, outputTo });
}

const ENCODING = { encoding: 'file.encoding' };

const STREAMS: Record<string, (owner: string, context: ArtifactContext) => Promise<object>> = {
  ZFileRecordOrientedDataReader: recordReader,
  ZFileRecordOrientedDataWriter: recordWriter,
  ZFileStreamOrientedTextReader: (owner, context) =>
    linesReader(owner, context, dataSetContext(owner, context, ENCODING)),
  ZFileStreamOrientedTextWriter: (owner, context) =>
    linesWriter(owner, context, dataSetContext(owner, context, ENCODING)),
  ZFileStreamOrientedByteReader: (owner, context) => bytesReader(owner, context, dataSetContext(owner, context)),
  ZFileStreamOrientedByteWriter: (owner, context) => bytesWriter(owner, context, dataSetContext(owner, context)),
};

export const zFileStreams = Object.fromEntries(
  Object.entries(STREAMS).map(([owner, make]) => [owner, (context: ArtifactContext) => make(owner, context)]),
);
