import { devNull } from 'node:os';
import { type Awaitable, type ItemWriter, UNJOINED_PART } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BatchError, FileError, InvalidInputError } from '../../messages/errors.js';
import { AppendClaim } from './append-claim.js';
import { BlockedOutput } from './blocked-output.js';
import { addTotals, NO_TOTALS, sumOf, type Totals } from './control-totals.js';
import type { OutputFormat } from './formats.js';
import { InputFile } from './input-file.js';
import { joinParts } from './join-parts.js';
import { isDevice, OutputDevice } from './output-device.js';
import { EMPTY_OUTPUT, type Output, OutputFile, type OutputPosition } from './output-file.js';
import { followLinks, isSharedByPartitions, partPath, refuseFolder } from './output-paths.js';
import { noteOpen, refuseSharedOutput } from './step-files.js';

const FLUSH_BYTES = 256 * 1024;

export interface WriterCheckpoint<Layout = unknown> extends OutputPosition, Totals {
  readonly layout: Layout | null;
  /** Set when the file is one partition's part of the output. */
  readonly [UNJOINED_PART]?: true;
}

/** A built-in writer. Its methods are bound, so a wrapper can spread it and replace some of them. */
export interface FileWriter<Item> extends ItemWriter<Item> {
  /** Like `close` and `finish`, it gives a promise only for a data set. */
  open(checkpoint: unknown): Awaitable<void>;
  writeItems(items: readonly Item[]): void;
  /** Takes back the latest `writeItems`, for a wrapper whose own call fails after it. */
  undoWrite(): void;
  checkpointInfo(): unknown;
  /** Completes the file only in a step that has completed. */
  close(): Awaitable<void>;
  /** Completes the file, with its trailer and its final name, and closes it: for a batchlet, whose step still runs. */
  finish(): Awaitable<void>;
  joinPartitions(checkpoints: readonly unknown[]): Promise<void>;
}

const isForeign = (saved: unknown) => saved != null && typeof (saved as WriterCheckpoint).fingerprint !== 'number';

export function fileWriter<Item, Layout>(
  context: ArtifactContext,
  format: OutputFormat<Item, Layout>,
): FileWriter<Item> {
  let output: Output | undefined;
  let earlier: OutputFile | undefined;
  let release: (() => void) | undefined;
  let claim: AppendClaim | undefined;
  let isPart = false;
  let totals = NO_TOTALS;
  let layout: Layout | null = null;
  /** The latest call's bytes always wait here, so that it can be undone even on a pipe. */
  let pending: Uint8Array[] = [];
  let pendingBytes = 0;
  let undo: (() => void) | undefined;

  function opened(): Output {
    if (!output) throw new FileError(fileMessages.notOpen(format.path));
    return output;
  }

  function open(saved: unknown): void {
    letGo();
    if (isForeign(saved)) throw new FileError(fileMessages.foreignCheckpoint(format.path));
    const checkpoint = saved as WriterCheckpoint<Layout> | null | undefined;
    totals = checkpoint ? { count: checkpoint.count, sums: checkpoint.sums } : NO_TOTALS;
    layout = checkpoint?.layout ?? null;
    const committed = checkpoint ?? EMPTY_OUTPUT;
    const target = isDevice(format.path) ? openDevice(committed) : openFile(committed);
    output = format.blocking && !isPart ? new BlockedOutput(target, format.blocking, committed.openBlock) : target;
  }

  function openDevice(committed: OutputPosition): Output {
    if (context.step.partition && isSharedByPartitions(context) && format.path !== devNull) {
      throw new InvalidInputError(fileMessages.sharedDevice(format.path));
    }
    return new OutputDevice(format.path, committed);
  }

  function openFile(committed: OutputPosition): Output {
    const { partition, earlierOwnerMayBeAlive } = context.step;
    const path = followLinks(format.path);
    refuseFolder(path);
    refuseSharedOutput(context, path);
    isPart = partition !== undefined && isSharedByPartitions(context);
    if (format.append && isPart) throw new InvalidInputError(fileMessages.sharedAppend(path));
    claim = format.append ? new AppendClaim(context, path) : undefined;
    const start = claim?.take(totals.count > 0 ? committed : null) ?? committed;
    earlier = OutputFile.open(partition && isPart ? partPath(path, partition.index) : path, start, {
      atomic: format.atomic && !isPart,
      detach: earlierOwnerMayBeAlive && earlier === undefined,
      earlier,
    });
    release = noteOpen(context, writer, path, 'output');
    return earlier;
  }

  /** The header waits for the first item, which may decide the columns. */
  function headerIfDue(knownLayout: Layout | null): Uint8Array[] {
    return isPart || opened().length + pendingBytes > 0 ? [] : [format.header(knownLayout)];
  }

  function seamIfDue(knownLayout: Layout | null): Uint8Array[] {
    if (!claim || totals.count > 0 || opened().length === 0) return [];
    const existing = InputFile.open(format.path);
    try {
      return [format.seam(existing, knownLayout)];
    } finally {
      existing.close();
    }
  }

  function writeItems(items: readonly Item[]): void {
    undo = undefined;
    if (items.length === 0) return;
    if (pendingBytes >= FLUSH_BYTES) flush();
    const newLayout = layout ?? format.layoutOf?.(items[0] as Item) ?? null;
    const pieces = [...headerIfDue(newLayout), ...seamIfDue(newLayout), format.encode(items, newLayout, totals.count)];
    const sums = format.summedFields.map(
      (field) => [field, sumOf(items, (item) => format.amount(item, field))] as const,
    );

    const before = { pieces: pending.length, pendingBytes, totals, layout };
    undo = () => {
      pending.length = before.pieces;
      ({ pendingBytes, totals, layout } = before);
    };
    totals = addTotals(totals, { count: items.length, sums: new Map(sums) });
    layout = newLayout;
    pieces.forEach(hold);
  }

  function hold(bytes: Uint8Array): void {
    pending.push(bytes);
    pendingBytes += bytes.length;
  }

  function flush(): void {
    undo = undefined;
    const [first] = pending;
    if (first) opened().write(pending.length === 1 ? first : Buffer.concat(pending));
    [pending, pendingBytes] = [[], 0];
  }

  function prepareCheckpoint(): Promise<void> | undefined {
    flush();
    return opened().syncData?.();
  }

  function checkpointInfo(): WriterCheckpoint<Layout> {
    flush();
    return { ...opened().sync(), ...totals, layout, ...(isPart && { [UNJOINED_PART]: true }) };
  }

  function finish(): void {
    try {
      if (!isPart) [...headerIfDue(layout), format.trailer(totals)].forEach(hold);
      flush();
      opened().finish();
      claim?.release();
    } finally {
      letGo();
    }
  }

  function close(): void {
    if (!output) return;
    const status = context.step.batchStatus;
    try {
      if (status === 'COMPLETED') finish();
      else if (status === 'FAILED' || status === 'STOPPED') {
        output.cutBack();
        claim?.suspend(output.length);
      } else {
        // Before a retry the next open cuts this off again, but code that drives a writer by hand expects it written.
        flush();
      }
    } finally {
      letGo();
    }
  }

  function letGo(): void {
    const last = output;
    [output, undo, pending, pendingBytes] = [undefined, undefined, [], 0];
    release?.();
    last?.close();
  }

  async function joinPartitions(checkpoints: readonly unknown[]): Promise<void> {
    if (checkpoints.some(isForeign)) throw new BatchError(fileMessages.partsNotJoined());
    await joinParts(context, () => format, checkpoints);
  }

  const writer = {
    open,
    writeItems,
    undoWrite: () => undo?.(),
    prepareCheckpoint,
    checkpointInfo,
    close,
    finish,
    joinPartitions,
  };
  return writer;
}
