import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { amountOf } from '../columns/item-values.js';
import { asLines } from '../data-sets/views.js';
import { joinOutput, writerOf } from '../data-sets/writer.js';
import type { FileWriter } from '../files/file-writer.js';
import type { OutputFormat } from '../files/formats.js';
import { LINE_OUTPUT_PROPERTIES, lineOutput } from '../text/line-output.js';
import { exactJson } from './exact-json.js';

function jsonLinesOutput(context: ArtifactContext): OutputFormat<unknown> {
  const settings = new Settings('jsonLinesWriter', context.properties).allowOnly(LINE_OUTPUT_PROPERTIES);
  const output = lineOutput(context, settings);
  const { path, lineEnd } = output;

  function jsonOf(item: unknown): string {
    if (item == null || typeof item === 'function' || typeof item === 'symbol') {
      throw new BatchError(fileMessages.wrongItem('jsonLinesWriter', path, 'JSON values other than null', item));
    }
    try {
      return exactJson(item);
    } catch (cause) {
      throw new BadRecordError(fileMessages.unwritable(path, (cause as Error).message), { cause });
    }
  }

  return {
    ...output,
    header: () => output.headerWith(''),
    encode(items) {
      let text = '';
      for (const item of items) text += jsonOf(item) + lineEnd;
      return output.bytesOf(text);
    },
    amount: (item, field) => amountOf(item, field, path),
  };
}

/** Writes each item as JSON on a line of its own. */
export function jsonLinesWriter<Item = unknown>(context: ArtifactContext): FileWriter<Item> {
  return writerOf(context, asLines, jsonLinesOutput);
}

jsonLinesWriter.joinPartitions = (context: ArtifactContext, checkpoints: readonly unknown[]) =>
  joinOutput(context, asLines, jsonLinesOutput, checkpoints);
