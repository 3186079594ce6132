import type { ArtifactContext } from '../../job/context.js';
import { DEFAULT_BLOCK, type DecodedRecord, recordFormat } from '../../records/record-format.js';
import { toAmount } from '../columns/item-values.js';
import { asLayouts } from '../data-sets/views.js';
import { joinOutput, writerOf } from '../data-sets/writer.js';
import { NO_TOTALS, summedFieldsOf } from '../files/control-totals.js';
import type { FileWriter } from '../files/file-writer.js';
import type { OutputFormat } from '../files/formats.js';
import { OUTPUT_MODE_PROPERTIES, outputMode } from '../files/output-mode.js';
import { ControlRecord } from './control-record.js';
import { recordBlocking, withLengths } from './record-blocks.js';
import { recordSeam } from './record-seam.js';
import { keysOf, recordSettings, valueAt } from './record-settings.js';

function recordOutput(context: ArtifactContext): OutputFormat<unknown> {
  const { settings, path, options } = recordSettings('recordWriter', context, OUTPUT_MODE_PROPERTIES);
  const format = recordFormat(options);
  const header = ControlRecord.from(context, settings, 'header', options, format.length);
  const trailer = ControlRecord.from(context, settings, 'trailer', options, format.length);
  if (header?.totals.length)
    throw settings.invalid('headerRecord', 'without totals, which are known only at the trailer');
  // A field that has no value should fail the step now, and not after the last record.
  const headerRecords = header ? [header.encode(NO_TOTALS)] : [];
  trailer?.encode(NO_TOTALS);

  const summedFields = summedFieldsOf(trailer?.totals ?? []);
  const summedKeys = new Map(summedFields.map((field) => [field, keysOf(options, field)]));
  const mode = outputMode(settings);
  // An appending step keeps no block open, so that completing the file twice adds nothing twice.
  const isBlocked = options.recfm?.startsWith('VB') && options.bdw !== false && !mode.append;
  const frame = (records: readonly Buffer[]) => (isBlocked ? withLengths(records) : format.frame(records));
  const itemPlace = `an item for ${path}`;

  return {
    path,
    ...mode,
    summedFields,
    blocking: isBlocked ? recordBlocking(format, options.blksize ?? DEFAULT_BLOCK) : undefined,
    header: () => frame(headerRecords),
    seam: (existing) => recordSeam(existing, format, options),
    encode(items, _layout, written) {
      const first = written + headerRecords.length + 1;
      return frame(items.map((item, index) => format.encode(item as object, { file: path, number: first + index })));
    },
    trailer: (totals) => frame(trailer ? [trailer.encode(totals)] : []),
    amount: (item, field) => toAmount(valueAt(item, summedKeys.get(field)), field, itemPlace),
  };
}

/** Writes mainframe records through a copybook. */
export function recordWriter<Item = DecodedRecord>(context: ArtifactContext): FileWriter<Item> {
  return writerOf(context, asLayouts, recordOutput);
}

recordWriter.joinPartitions = (context: ArtifactContext, checkpoints: readonly unknown[]) =>
  joinOutput(context, asLayouts, recordOutput, checkpoints);
