// A data set cannot be cut back to a checkpoint, so its records go to a UNIX file that can, and are copied at the end.
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { UNJOINED_PART } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { isDataSet } from '../../job/data-sets.js';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError, InvalidInputError, messageOf } from '../../messages/errors.js';
import { bareName, quoted } from '../../zos/data-sets/names.js';
import { type FileWriter, fileWriter, type WriterCheckpoint } from '../files/file-writer.js';
import type { OutputFormat } from '../files/formats.js';
import { joinParts } from '../files/join-parts.js';
import { isSharedByPartitions } from '../files/output-paths.js';
import { noteOpen, refuseSharedOutput } from '../files/step-files.js';
import { ALLOCATION_PROPERTIES, dispositionOf, newDataSet } from './allocation-settings.js';
import { Destination } from './destination.js';
import type { Image } from './images.js';
import { Reference } from './reference.js';
import { Spool } from './spool.js';
import type { View } from './views.js';

type FormatOf<Item, Layout> = (context: ArtifactContext) => OutputFormat<Item, Layout>;

interface Spooling {
  readonly runId: string;
  readonly path: string;
  readonly image: string;
}

type SpoolCheckpoint = WriterCheckpoint & { readonly spool?: Spooling };

/** A record that does not fit is refused when it is written, while it can still be skipped. */
function checked<Item, Layout>(format: OutputFormat<Item, Layout>, image: Image): OutputFormat<Item, Layout> {
  const fitting = (bytes: Uint8Array) => {
    image.split(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), false);
    return bytes;
  };
  const blamingNoItem = (bytes: Uint8Array) => {
    try {
      return fitting(bytes);
    } catch (error) {
      throw error instanceof BadRecordError ? new InvalidInputError(messageOf(error)) : error;
    }
  };
  return {
    ...format,
    header: (layout) => blamingNoItem(format.header(layout)),
    encode: (items, layout, written) => fitting(format.encode(items, layout, written)),
    trailer: (totals) => blamingNoItem(format.trailer(totals)),
  };
}

/** From how the path is written and not its value, so that a restart can send the same records elsewhere. */
function spoolPathOf(reference: Reference): string {
  const { context } = reference;
  const pieces = context.segments.path?.map(({ name, text }) => name ?? text) ?? context.properties.path;
  return reference.spoolPath('out', pieces, isSharedByPartitions(context) ? null : context.step.partition?.index);
}

/** Undefined if an earlier execution has completed the data set. */
async function prepare<Item, Layout>(
  reference: Reference,
  view: View,
  formatOf: FormatOf<Item, Layout>,
  saved: Spooling | undefined,
) {
  const { site, settings, written } = reference;
  if (saved && (await site.recall(`done ${saved.runId}`))) return void rmSync(saved.path, { force: true });
  const disposition = dispositionOf(settings, written);
  const plain = reference.contextWith({}, ALLOCATION_PROPERTIES);
  const ifNew = newDataSet(settings, view.defaults(plain));
  const runId = saved?.runId ?? randomUUID();
  const terms = { disposition, ifNew, hasColumnNames: view.hasColumnNames?.(plain) ?? false };
  const destination = new Destination(reference, await reference.resolve(), terms, runId);
  const { label } = destination;
  const found = await destination.inspect();

  const { image, properties } = view.of(plain, label, found ?? ifNew.shape);
  if (saved && saved.image !== image.name)
    throw new FileError(dataSetMessages.shapeChanged(label, image.name, saved.image));
  const spooling: Spooling = saved ?? { runId, path: spoolPathOf(reference), image: image.name };
  const context = reference.contextWith({ ...properties, path: label }, ALLOCATION_PROPERTIES);
  return {
    spooling,
    context,
    identity: written.isDd && found ? found.name : bareName(label),
    format: { ...checked(formatOf(context), image), path: spooling.path },
    async deliver() {
      await destination.receive(new Spool(spooling.path, image));
      await site.remember(`done ${runId}`, 'yes');
      rmSync(spooling.path, { force: true });
    },
  };
}

function dataSetWriter<Item, Layout>(
  context: ArtifactContext,
  view: View,
  formatOf: FormatOf<Item, Layout>,
): FileWriter<Item> {
  const reference = new Reference(context);
  const label = quoted(reference.written);
  const isPart = context.step.partition !== undefined && isSharedByPartitions(context);
  let spooled: { writer: FileWriter<Item>; spooling: Spooling; deliver(): Promise<void> } | undefined;
  /** The last checkpoint of an execution that completed the data set. */
  let completed: unknown;
  let isOpen = false;

  async function open(saved: unknown): Promise<void> {
    const checkpoint = saved as SpoolCheckpoint | null | undefined;
    if (checkpoint && !checkpoint.spool) throw new FileError(fileMessages.foreignCheckpoint(label));
    if (!spooled) {
      const prepared = await reference.unwatched(() => prepare(reference, view, formatOf, checkpoint?.spool));
      completed = prepared ? undefined : saved;
      if (!prepared) return;
      refuseSharedOutput(context, prepared.identity);
      context.step.onEnd(noteOpen(context, reference, prepared.identity, 'output'));
      spooled = { ...prepared, writer: fileWriter(prepared.context, prepared.format) };
    }
    await spooled.writer.open(saved);
    isOpen = true;
  }

  function opened() {
    if (spooled) return spooled;
    throw new FileError(completed ? dataSetMessages.alreadyCopied(label) : fileMessages.notOpen(label));
  }

  async function finish(): Promise<void> {
    if (completed) return;
    const { writer, deliver } = opened();
    isOpen = false;
    await writer.finish();
    if (isPart) return;
    await reference.unwatched(deliver);
    spooled = undefined;
  }

  function close() {
    if (isOpen && context.step.batchStatus === 'COMPLETED') return finish();
    isOpen = false;
    return spooled?.writer.close();
  }

  return {
    open,
    writeItems: (items) => (items.length === 0 && completed ? undefined : opened().writer.writeItems(items)),
    undoWrite: () => spooled?.writer.undoWrite(),
    checkpointInfo: () => completed ?? { ...(opened().writer.checkpointInfo() as object), spool: opened().spooling },
    close,
    finish,
    joinPartitions: (checkpoints) => joinOutput(context, view, formatOf, checkpoints),
  };
}

/** The writer of the file or data set in `path`. */
export function writerOf<Item, Layout>(
  context: ArtifactContext,
  view: View,
  formatOf: FormatOf<Item, Layout>,
): FileWriter<Item> {
  return isDataSet(context.properties.path)
    ? dataSetWriter(context, view, formatOf)
    : fileWriter(context, formatOf(context));
}

/** Merges the partitions' parts into the file or data set in `path`. */
export async function joinOutput<Item, Layout>(
  context: ArtifactContext,
  view: View,
  formatOf: FormatOf<Item, Layout>,
  checkpoints: readonly unknown[],
): Promise<void> {
  if (!isDataSet(context.properties.path)) return joinParts(context, formatOf, checkpoints);
  const part = (checkpoints as readonly (SpoolCheckpoint | null)[]).find((each) => each?.[UNJOINED_PART]);
  if (!part) return;
  if (!part.spool) throw new FileError(fileMessages.foreignCheckpoint(context.properties.path ?? ''));
  const prepared = await prepare(new Reference(context), view, formatOf, part.spool);
  if (!prepared) return;
  await joinParts(prepared.context, () => prepared.format, checkpoints);
  await prepared.deliver();
}
