import type { RawRecord } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { ByteInput, TextInput } from '../../job/grid/framework.js';
import type { BatchDataInputStream } from '../../job/grid/programming-model.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { FileError } from '../../messages/errors.js';
import { readerOf } from '../data-sets/reader.js';
import { asBytes } from '../data-sets/views.js';
import type { InputFormat } from '../files/formats.js';
import { inputPath } from '../files/step-files.js';
import { textReader } from '../text/text-reader.js';
import { fileContext } from './pattern.js';
import { patternReader } from './pattern-reader.js';

export function textFileReader(context: ArtifactContext): Promise<BatchDataInputStream> {
  return linesReader('TextFileReader', context, fileContext('TextFileReader', context, { encoding: 'file.encoding' }));
}

/** `inner` has the properties of our own reader. */
export function linesReader(owner: string, context: ArtifactContext, inner: ArtifactContext) {
  const reader = textReader({ ...inner, properties: { ...inner.properties, blankLines: 'keep' } });
  const taken: RawRecord[] = [];
  const input: TextInput = {
    readLine() {
      let line: string | null | undefined;
      try {
        line = reader.readItem();
        return line;
      } finally {
        // A line that cannot be decoded is kept too, for its reject.
        const record = line === null ? undefined : reader.lastRecord();
        if (record) taken.push(record);
      }
    },
  };
  return patternReader(owner, context, { name: inner.properties.path ?? '', reader, input, taken });
}

export function fileByteReader(context: ArtifactContext): Promise<BatchDataInputStream> {
  return bytesReader('FileByteReader', context, fileContext('FileByteReader', context, {}));
}

export function bytesReader(owner: string, context: ArtifactContext, inner: ArtifactContext) {
  const path = inputPath(inner, inner.properties.path ?? '');
  const wanted = { length: 0 };
  const reader = readerOf(inner, asBytes, () => bytesFormat(path, wanted));
  const taken: RawRecord[] = [];

  function readUpTo(length: number): Buffer | null {
    if (!Number.isSafeInteger(length) || length < 0) throw new RangeError(`${length} is not a number of bytes`);
    if (length === 0) return Buffer.alloc(0);
    wanted.length = length;
    const bytes = reader.readItem();
    const record = bytes && reader.lastRecord();
    if (record) taken.push(record);
    return bytes;
  }

  const input: ByteInput = {
    readUpTo,
    read(length) {
      const bytes = readUpTo(length);
      const isCut = bytes ? bytes.length < length : taken.length > 0;
      if (isCut) throw new FileError(gridMessages.partialRecord(path, length, bytes?.length ?? 0));
      return bytes;
    },
  };
  return patternReader(owner, context, { name: path, reader, input, taken });
}

/** Each record is as long as `wanted` says at the time. */
function bytesFormat(path: string, wanted: { readonly length: number }): InputFormat<Buffer, null> {
  return {
    path,
    hasTrailer: false,
    needsSurvey: false,
    summedFields: [],
    open(file, resume) {
      let offset = resume?.offset ?? 0;
      let block: Buffer = Buffer.alloc(0);
      let blockOffset = offset;
      let bytes = block;
      return {
        get offset() {
          return offset;
        },
        advance() {
          const length = Math.min(wanted.length, file.end - offset);
          if (length === 0) return false;
          if (offset + length > blockOffset + block.length) [block, blockOffset] = [file.load(offset, length), offset];
          bytes = block.subarray(offset - blockOffset, offset - blockOffset + length);
          offset += length;
          return true;
        },
        // A copy, since the block is yet to be hashed and a pattern may change its bytes.
        decode: () => Buffer.from(bytes),
        amount: () => null,
        current: () => ({ position: `offset ${offset - bytes.length} of ${path}`, raw: bytes }),
        claims: () => [],
        state: () => null,
      };
    },
  };
}
