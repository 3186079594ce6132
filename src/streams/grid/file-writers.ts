import type { ArtifactContext } from '../../job/context.js';
import type { ByteOutput, TextOutput } from '../../job/grid/framework.js';
import type { BatchDataOutputStream } from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BatchError } from '../../messages/errors.js';
import { fileWriter } from '../files/file-writer.js';
import { outputMode } from '../files/output-mode.js';
import { lineOutput } from '../text/line-output.js';
import { fileContext } from './pattern.js';
import { patternWriter } from './pattern-writer.js';

const NO_BYTES = new Uint8Array(0);

export function textFileWriter(context: ArtifactContext): Promise<BatchDataOutputStream> {
  const owner = 'TextFileWriter';
  const inner = fileContext(owner, context, { encoding: 'file.encoding', append: 'append' });
  const lines = lineOutput(inner, new Settings(owner, inner.properties));
  const writer = fileWriter<string, null>(inner, {
    ...lines,
    header: () => lines.headerWith(''),
    encode: (texts) => lines.bytesOf(texts.join('')),
    amount: () => null,
  });
  const outputTo = (pieces: string[]): TextOutput => ({
    write(text) {
      if (typeof text !== 'string') throw new BatchError(fileMessages.wrongItem(owner, lines.path, 'text', text));
      pieces.push(text);
    },
    newLine: () => void pieces.push(lines.lineEnd),
  });
  return patternWriter(owner, context, { writer, outputTo });
}

export function fileByteWriter(context: ArtifactContext): Promise<BatchDataOutputStream> {
  const owner = 'FileByteWriter';
  const inner = fileContext(owner, context, { append: 'append' }, { append: 'true' });
  const settings = new Settings(owner, inner.properties);
  const path = inner.dataPath(settings.required('path'));
  const writer = fileWriter<Uint8Array, null>(inner, {
    path,
    ...outputMode(settings),
    summedFields: [],
    header: () => NO_BYTES,
    seam: () => NO_BYTES,
    encode: (pieces) => Buffer.concat(pieces),
    trailer: () => NO_BYTES,
    amount: () => null,
  });
  const outputTo = (pieces: Uint8Array[]): ByteOutput => ({
    write(bytes) {
      if (!(bytes instanceof Uint8Array)) throw new BatchError(fileMessages.wrongItem(owner, path, 'bytes', bytes));
      // A pattern may fill the same buffer again for its next piece.
      pieces.push(Buffer.from(bytes));
    },
  });
  return patternWriter(owner, context, { writer, outputTo });
}
