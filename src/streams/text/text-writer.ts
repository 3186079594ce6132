import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { plainText } from '../columns/item-values.js';
import { blameValue } from '../columns/unreadable-value.js';
import { type FileWriter, fileWriter } from '../files/file-writer.js';
import type { OutputFormat } from '../files/formats.js';
import { joinParts } from '../files/join-parts.js';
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
  return fileWriter(context, textOutput(context));
}

textWriter.joinPartitions = (context: ArtifactContext, checkpoints: readonly unknown[]) =>
  joinParts(context, textOutput, checkpoints);
