import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { plainText } from '../columns/item-values.js';
import { blameValue } from '../columns/unreadable-value.js';
import { asLines } from '../data-sets/views.js';
import { joinOutput, writerOf } from '../data-sets/writer.js';
import type { FileWriter } from '../files/file-writer.js';
import type { OutputFormat } from '../files/formats.js';
import { LINE_OUTPUT_PROPERTIES, lineOutput } from './line-output.js';
import { amountAt, positionsIn } from './text-amount.js';

function textOutput(context: ArtifactContext): OutputFormat<unknown> {
  const settings = new Settings('textWriter', context.properties).allowOnly(LINE_OUTPUT_PROPERTIES);
  const output = lineOutput(context, settings);
  const { path, lineEnd } = output;
  const positions = positionsIn(settings, output.summedFields);
  const isCounted = settings.optional('trailerRecord') !== undefined;

  function lineOf(item: unknown): string {
    const line = typeof item === 'string' ? item : plainText(item);
    if (line === undefined) throw new BatchError(fileMessages.wrongItem('textWriter', path, 'text', item));
    if (isCounted && /[\r\n]/.test(line)) throw new BadRecordError(fileMessages.lineBreakInRecord(path, line));
    return line;
  }

  return {
    ...output,
    header: () => output.headerWith(''),
    encode(items) {
      let text = '';
      for (const item of items) text += lineOf(item) + lineEnd;
      return output.bytesOf(text);
    },
    amount(item, field) {
      try {
        return amountAt(lineOf(item), positions.get(field));
      } catch (error) {
        throw blameValue(error, `a line for ${path}`, field);
      }
    },
  };
}

/** Writes each item as a line of text. */
export function textWriter<Item = string>(context: ArtifactContext): FileWriter<Item> {
  return writerOf(context, asLines, textOutput);
}

textWriter.joinPartitions = (context: ArtifactContext, checkpoints: readonly unknown[]) =>
  joinOutput(context, asLines, textOutput, checkpoints);
