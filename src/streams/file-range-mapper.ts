import { availableParallelism } from 'node:os';
import type { PartitionMapper, PartitionPlan } from '../job/artifacts.js';
import type { ArtifactContext } from '../job/context.js';
import { isDataSet } from '../job/data-sets.js';
import { Settings } from '../job/settings.js';
import { fileMessages } from '../messages/catalogue/files.js';
import { InvalidInputError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import { csvInput } from './csv/csv-reader.js';
import { stageInput } from './data-sets/reader.js';
import { Reference } from './data-sets/reference.js';
import { asLayouts, asLines } from './data-sets/views.js';
import { planOf, rangeIn, refuseChangedInput } from './files/file-range.js';
import type { InputFormat } from './files/formats.js';
import { InputFile } from './files/input-file.js';
import { survey } from './files/survey.js';
import { jsonLinesInput } from './json-lines/json-lines-reader.js';
import { recordInput } from './records/record-reader.js';
import { textInput } from './text/text-reader.js';

const MAX_PARTITIONS = 1000;

const FORMATS = new Map<string, (context: ArtifactContext) => InputFormat<unknown, unknown>>([
  ['csvReader', csvInput],
  ['jsonLinesReader', jsonLinesInput],
  ['textReader', textInput],
  ['recordReader', recordInput],
]);

/** Splits the file that the step's reader reads into ranges of whole records, one for each partition. */
export function fileRangeMapper(context: ArtifactContext): PartitionMapper {
  const settings = new Settings('fileRangeMapper', context.properties).allowOnly(['partitions', 'threads']);
  const partitions = settings.integer('partitions', 1) ?? availableParallelism();
  if (partitions > MAX_PARTITIONS) throw settings.invalid('partitions', `at most ${MAX_PARTITIONS}`);
  const threads = settings.integer('threads') ?? 0;
  const { reader } = context.step;
  const formatOf = reader && FORMATS.get(reader.ref);
  if (!reader || !formatOf) {
    throw new InvalidInputError(fileMessages.cannotSplit(reader?.ref ?? 'a step with no reader', [...FORMATS.keys()]));
  }
  const readerContext = { ...context, properties: reader.properties, segments: reader.segments };
  const view = reader.ref === 'recordReader' ? asLayouts : asLines;
  const source = isDataSet(reader.properties.path) ? new Reference(readerContext) : formatOf(readerContext);

  async function split(input: InputFile, format: InputFormat<unknown, unknown>): Promise<PartitionPlan> {
    const { ranges, wholeFile } = await survey(input, format, partitions, context.log);
    const sizes = ranges.map(({ offset, end }) => end - offset);
    context.log.info(formatMessage(fileMessages.split(input.path, sizes)));
    return {
      partitions,
      threads,
      partitionProperties: ranges.map((start, index) => planOf({ start, wholeFile }, index)),
    };
  }

  return {
    async mapPartitions(stored) {
      const format = source instanceof Reference ? (await stageInput(source, view, formatOf)).format : source;
      const input = InputFile.open(format.path, format.file);
      try {
        if (!stored) return await split(input, format);
        const range = rangeIn(stored.partitionProperties?.[0]);
        if (!range) throw new InvalidInputError(fileMessages.foreignCheckpoint(input.path));
        refuseChangedInput(input, range);
        return stored;
      } finally {
        input.close();
      }
    },
  };
}
