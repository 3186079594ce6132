import type { Awaitable, ItemReader, RawRecord } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
import { rangeFor, refuseChangedInput, warnIfUnsplit } from './file-range.js';
import type { InputFormat, RecordSource } from './formats.js';
import { InputFile } from './input-file.js';
import { ReadAhead } from './read-ahead.js';
import { noteOpen } from './step-files.js';
import { type ReaderCheckpoint, survey } from './survey.js';

/** A built-in reader. Its methods are bound, so a wrapper can spread it and replace some of them. */
export interface FileReader<Item> extends ItemReader<Item> {
  /** Gives a promise only for a data set, or when it has to read the file through for its trailer or control totals. */
  open(checkpoint: unknown): Awaitable<void>;
  readItem(): Item | null;
  checkpointInfo(): unknown;
  lastRecord(): RawRecord | undefined;
  progress(): number | undefined;
  close(): void;
}

/** Where a reader stood when it began to read ahead. */
interface Place<State> {
  readonly checkpoint: ReaderCheckpoint<State>;
  readonly record: RawRecord | undefined;
  readonly progress: number | undefined;
}

export function fileReader<Item, State>(context: ArtifactContext, format: InputFormat<Item, State>): FileReader<Item> {
  let input: InputFile | undefined;
  let source: RecordSource<Item, State> | undefined;
  let release: (() => void) | undefined;
  let origin = 0;
  /** After any failure but a bad record, the place in the file is not one to go on from. */
  let failure: unknown;
  let ahead: ReadAhead<Item, Place<State>> | undefined;
  /** The share of a chunk to read ahead. It falls when a chunk ends early, since the reader then has to go back. */
  let aheadShare = 1;
  let isAskedForRecords = false;
  warnIfUnsplit(context, format.path);

  function unusable(): never {
    throw failure ?? new FileError(fileMessages.notOpen(format.path));
  }

  function start(file: InputFile, from: ReaderCheckpoint<State> | null, end: number): void {
    file.end = end;
    if (from && from.offset > end) throw new FileError(fileMessages.inputChanged(file.path, from.offset));
    source = format.open(file, from);
  }

  function open(saved: unknown): Awaitable<void> {
    close();
    const checkpoint = saved as ReaderCheckpoint<State> | null | undefined;
    if (checkpoint != null && typeof checkpoint.crc !== 'number') {
      throw new FileError(fileMessages.foreignCheckpoint(format.path));
    }
    const file = InputFile.open(format.path, format.file);
    input = file;
    release = noteOpen(context, reader, format.path, 'input');
    const range = rangeFor<State>(context, format.path);
    if (range) refuseChangedInput(file, range);
    origin = range?.start.offset ?? 0;

    const from = checkpoint ?? range?.start ?? null;
    if (from) file.resumeAt(from);
    if (from && (range || file.isUntouchedSince(from))) return start(file, from, from.end);
    if (!format.needsSurvey) return start(file, from, file.size);
    return survey(file, format, 1, context.log).then(({ ranges: [all] }) => start(file, from ?? all, all.end));
  }

  function readItem(): Item | null {
    const records = source ?? unusable();
    try {
      ahead?.stop();
      if (ahead?.isEmpty) ahead = undefined;
      if (ahead) {
        const item = ahead.take();
        if (item !== undefined) return item;
      } else if (records.advance()) return records.decode();
      input?.confirmUnchanged();
      return null;
    } catch (error) {
      if (!(error instanceof BadRecordError)) [source, failure] = [undefined, error];
      throw error;
    }
  }

  function readAhead(count: number): void {
    const wanted = Math.floor(count * aheadShare);
    if (!source || wanted === 0 || (ahead && !ahead.isEmpty)) return;
    ahead?.stop();
    const place = { checkpoint: checkpointInfo(), record: source.current(), progress: progress() };
    ahead = new ReadAhead(source, place, wanted, isAskedForRecords);
  }

  /** A new cursor on the last record that was given out. */
  function replay(open: InputFile, { start: { checkpoint }, taken }: ReadAhead<Item, Place<State>>) {
    const file = open.fork();
    file.end = checkpoint.end;
    file.resumeAt(checkpoint);
    const records = format.open(file, checkpoint);
    for (let count = 0; count < taken; count++) records.advance();
    file.confirmUnchanged();
    return [file, records] as const;
  }

  function lastRecord(): RawRecord | undefined {
    isAskedForRecords = true;
    if (!input || !source || !ahead || ahead.isEmpty) return source?.current();
    if (ahead.taken === 0) return ahead.start.record;
    try {
      return ahead.lastRecord ?? replay(input, ahead)[1].current();
    } catch (error) {
      // It may be wanted for the report of another error. Reading on meets this one again.
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  function checkpointInfo(): ReaderCheckpoint<State> {
    if (!input || !source) return unusable();
    if (ahead && !ahead.isEmpty) {
      if (ahead.taken === 0) return ahead.start.checkpoint;
      [input, source] = replay(input, ahead);
      [ahead, aheadShare] = [undefined, aheadShare / 2];
    }
    return { ...input.positionAt(source.offset), end: input.end, state: source.state() };
  }

  function progress(): number | undefined {
    if (!input || !source) return undefined;
    if (ahead && !ahead.isEmpty) return ahead.start.progress;
    return input.end > origin ? (source.offset - origin) / (input.end - origin) : 1;
  }

  function close(): void {
    const file = input;
    ahead?.stop();
    input = source = failure = ahead = undefined;
    release?.();
    file?.close();
  }

  /** The engine does not close a reader that failed to open. */
  function openOrClose(checkpoint: unknown): Awaitable<void> {
    const abandon = (error: unknown): never => {
      close();
      throw error;
    };
    try {
      return open(checkpoint)?.then(undefined, abandon);
    } catch (error) {
      return abandon(error);
    }
  }

  const reader = { open: openOrClose, readItem, readAhead, checkpointInfo, lastRecord, progress, close };
  return reader;
}
