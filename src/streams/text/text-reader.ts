import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { formatMessage } from '../../messages/message.js';
import { blameValue } from '../columns/unreadable-value.js';
import { readerOf } from '../data-sets/reader.js';
import { asLines } from '../data-sets/views.js';
import type { FileReader } from '../files/file-reader.js';
import type { InputFormat } from '../files/formats.js';
import { isBlank, LINE_INPUT_PROPERTIES, type LineCheckpoint, type LineRecords, lineInput } from './line-input.js';
import { amountAt, positionsIn } from './text-amount.js';

export function textInput(context: ArtifactContext): InputFormat<string, LineCheckpoint<null>> {
  const settings = new Settings('textReader', context.properties);
  settings.allowOnly([...LINE_INPUT_PROPERTIES, 'blankLines', 'trim']);
  const blankLines = settings.choice('blankLines', ['skip', 'keep']);
  const trim = settings.boolean('trim') ?? false;
  let mustReportBlank = blankLines === undefined;

  const format = lineInput(context, settings, (lines): LineRecords<string, null> => {
    const records = {
      text: '',
      line: 0,
      detected: null,
      advance() {
        const first = lines.number + 1;
        while (lines.advance()) {
          if (blankLines === 'keep' || !isBlank(lines.text)) {
            records.text = lines.text;
            records.line = lines.number;
            // Blank lines at the end are an editor's. One before a record may be a record.
            if (mustReportBlank && lines.number > first) {
              context.log.warn(formatMessage(fileMessages.blankSkipped(lines.placeOf(first))));
              mustReportBlank = false;
            }
            return true;
          }
        }
        return false;
      },
      decode() {
        if (lines.fault) throw lines.fault;
        return trim ? records.text.trim() : records.text;
      },
      amount(field: string) {
        try {
          return amountAt(records.text, positions.get(field));
        } catch (error) {
          throw blameValue(error, lines.placeOf(records.line), field);
        }
      },
    };
    return records;
  });
  const positions = positionsIn(settings, format.summedFields);
  return format;
}

/** Reads a text file. Each item is one line, without its line end. */
export function textReader(context: ArtifactContext): FileReader<string> {
  return readerOf(context, asLines, textInput);
}
