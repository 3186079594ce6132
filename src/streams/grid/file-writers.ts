import type { ArtifactContext } from '../../job/context.js';
import type { ByteOutput, TextOutput } from '../../job/grid/framework.js';
import type { BatchDataOutputStream } from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BatchError } from '../../messages/errors.js';
import { asBytes, asLines } from '../data-sets/views.js';
import { writerOf } from '../data-sets/writer.js';
import type { OutputFormat } from '../files/formats.js';
import { outputMode } from '../files/output-mode.js';
import { lineOutput } from '../text/line-output.js';
import { fileContext } from './pattern.js';
import { patternWriter } from './pattern-writer.js';

const NO_BYTES = new Uint8Array(0);

export function textFileWriter(context: ArtifactContext): Promise<BatchDataOutputStream> {
  const owner = 'TextFileWriter';
  return linesWriter(owner, context, fileContext(owner, context, { encoding: 'file.encoding', append: 'append' }));
}

/** `inner` has the properties of our own writer. */
export function linesWriter(owner: string, context: ArtifactContext, inner: ArtifactContext) {
  const writer = writerOf<string, null>(inner, asLines, (own) => {
    const lines = lineOutput(own, new Settings(owner, own.properties));
    return {
      ...lines,
      header: () => lines.headerWith(''),
      encode: (texts) => lines.bytesOf(texts.join('')),
      amount: () => null,
    };
  });
  const path = inner.properties.path ?? '';
  const outputTo = (pieces: string[]): TextOutput => ({
    write(text) {
      if (typeof text !== 'string') throw new BatchError(fileMessages.wrongItem(owner, path, 'text', text));
      pieces.push(text);
    },
    newLine: () => void pieces.push('\n'),
  });
  return patternWriter(owner, context, { writer, outputTo });
}

export function fileByteWriter(context: ArtifactContext): Promise<BatchDataOutputStream> {
  const owner = 'FileByteWriter';
  return bytesWriter(owner, context, fileContext(owner, context, { append: 'append' }, { append: 'true' }));
}

export function bytesOutput(owner: string, context: ArtifactContext): OutputFormat<Uint8Array> {
  const settings = new Settings(owner, context.properties);
  return {
    path: context.dataPath(settings.required('path')),
    ...outputMode(settings),
    summedFields: [],
    header: () => NO_BYTES,
    seam: () => NO_BYTES,
    encode: (pieces) => Buffer.concat(pieces),
    trailer: () => NO_BYTES,
    amount: () => null,
  };
}

export function bytesWriter(owner: string, context: ArtifactContext, inner: ArtifactContext) {
  const writer = writerOf(inner, asBytes, (own) => bytesOutput(owner, own));
  const path = inner.properties.path ?? '';
  const outputTo = (pieces: Uint8Array[]): ByteOutput => ({
    write(bytes) {
      if (!(bytes instanceof Uint8Array)) throw new BatchError(fileMessages.wrongItem(owner, path, 'bytes', bytes));
      // A pattern may fill the same buffer again for its next piece.
      pieces.push(Buffer.from(bytes));
    },
  });
  return patternWriter(owner, context, { writer, outputTo });
}
