import type { ArtifactContext, Properties } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { InputFile, InputPosition } from './input-file.js';
import { inputPath } from './step-files.js';
import type { ReaderCheckpoint } from './survey.js';

const PLAN_PROPERTY = 'zbatch.fileRange';

/** One partition's share of an input. */
export interface FileRange<State = unknown> {
  readonly start: ReaderCheckpoint<State>;
  readonly wholeFile: InputPosition;
}

export function planOf(range: FileRange, index: number): Properties {
  return { partition: `${index}`, [PLAN_PROPERTY]: JSON.stringify(range) };
}

export function rangeIn<State>(plan: Properties | undefined): FileRange<State> | undefined {
  const text = plan?.[PLAN_PROPERTY];
  return text === undefined ? undefined : JSON.parse(text);
}

/** The range of the partition that a reader runs in. A reader of some other file, such as a look-up table, has none. */
export function rangeFor<State>(context: ArtifactContext, path: string): FileRange<State> | undefined {
  const range = rangeIn<State>(context.step.partition?.plan);
  const stepInput = context.step.reader?.properties.path;
  const isStepInput = path === range?.start.path || (stepInput !== undefined && inputPath(context, stepInput) === path);
  return isStepInput ? range : undefined;
}

/** Only a warning, since a processor may pick out its partition's share. */
export function warnIfUnsplit(context: ArtifactContext, path: string): void {
  const { partition, reader } = context.step;
  if (partition?.index !== 0 || partition.count === 1 || rangeIn(partition.plan)) return;
  const isStepInput = reader?.properties.path !== undefined && inputPath(context, reader.properties.path) === path;
  const usesPlan = Object.values(reader?.segments ?? {}).some((pieces) =>
    pieces.some(({ origin }) => origin === 'partitionPlan'),
  );
  if (isStepInput && !usesPlan)
    context.log.warn(formatMessage(fileMessages.everyPartitionReadsAll(path, partition.count)));
}

export function refuseChangedInput(input: InputFile, { wholeFile }: FileRange): void {
  if (input.size === wholeFile.size && input.startsAsAt(wholeFile)) return;
  throw new FileError(fileMessages.changedUnderRanges(input.path));
}
