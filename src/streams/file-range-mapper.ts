import { availableParallelism } from 'node:os';
import type { PartitionMapper, PartitionPlan } from '../job/artifacts.js';
import type { ArtifactContext } from '../job/context.js';
import { Settings } from '../job/settings.js';
import { fileMessages } from '../messages/catalogue/files.js';
import { InvalidInputError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import { csvInput } from './csv/csv-reader.js';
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
  const format = formatOf({ ...context, properties: reader.properties, segments: reader.segments });

  async function split(input: InputFile): Promise<PartitionPlan> {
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
      const input = InputFile.open(format.path);
      try {
        if (!stored) return await split(input);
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
