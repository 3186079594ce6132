// A data set is read through a copy in a UNIX file, so that control totals, ranges and restarts work as for any file.
import { closeSync, existsSync, openSync, renameSync, rmSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ArtifactContext } from '../../job/context.js';
import { isDataSet } from '../../job/data-sets.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { DataSet } from '../../zos/data-sets/data-set.js';
import { quoted } from '../../zos/data-sets/names.js';
import { onFile } from '../files/file-failure.js';
import { writeAt } from '../files/file-io.js';
import { rangeFor } from '../files/file-range.js';
import { type FileReader, fileReader } from '../files/file-reader.js';
import type { InputFormat } from '../files/formats.js';
import { noteOpen, refuseOpenOutput } from '../files/step-files.js';
import type { Image } from './images.js';
import { Reference } from './reference.js';
import type { View } from './views.js';

type FormatOf<Item, State> = (context: ArtifactContext) => InputFormat<Item, State>;

async function copyOut(dataSet: DataSet, image: Image, path: string, signal: AbortSignal): Promise<void> {
  // A new file, since an earlier owner that is frozen may still have the old one open.
  const draft = `${path}.copying`;
  rmSync(draft, { force: true });
  const fd = onFile('write', draft, () => openSync(draft, 'wx', 0o600));
  try {
    let [size, count] = [0, 0];
    for (const records of dataSet.batches()) {
      const bytes = image.join(records, count);
      onFile('write', draft, () => writeAt(fd, size, bytes));
      size += bytes.length;
      count += records.length;
      await nextTurn(undefined, { signal });
    }
    renameSync(draft, path);
  } finally {
    closeSync(fd);
    rmSync(draft, { force: true });
  }
}

/** Copies the data set out until the step ends. The partitions of `fileRangeMapper` share the copy that it made. */
export async function stageInput<Item, State>(reference: Reference, view: View, formatOf: FormatOf<Item, State>) {
  const { step, signal } = reference.context;
  const name = await reference.resolve();
  const label = quoted(name);
  return (await reference.patiently(() => new DataSet(name, 'read'))).use(async (dataSet) => {
    const { description } = dataSet;
    reference.checkAttributes(label, description);
    const { image, properties } = view.of(reference.context, label, description);
    const context = reference.contextWith({ ...properties, path: label });
    const format = formatOf(context);
    refuseOpenOutput(context, description.name);
    // Only after the step has ended is the input safe to replace.
    noteOpen(context, reference, description.name, 'input');
    const shared = reference.spoolPath('in', label, image.name);
    if (rangeFor(context, label) && existsSync(shared)) return { context, format: { ...format, file: shared } };

    const file = step.partition ? `${shared}-${step.partition.index}` : shared;
    step.onEnd(() => rmSync(file, { force: true }));
    await copyOut(dataSet, image, file, signal);
    return { context, format: { ...format, file } };
  });
}

/** A reader that is made when it is first opened. */
export function lateReader<Item>(reference: Reference, make: () => Promise<FileReader<Item>>): FileReader<Item> {
  let reader: FileReader<Item> | undefined;
  function made(): FileReader<Item> {
    if (!reader) throw new FileError(fileMessages.notOpen(quoted(reference.written)));
    return reader;
  }
  return {
    open: (checkpoint) =>
      reference.unwatched(async () => {
        reader ??= await make();
        await reader.open(checkpoint);
      }),
    readItem: () => made().readItem(),
    checkpointInfo: () => made().checkpointInfo(),
    lastRecord: () => reader?.lastRecord(),
    progress: () => reader?.progress(),
    close: () => reader?.close(),
  };
}

export async function stagedReader<Item, State>(reference: Reference, view: View, formatOf: FormatOf<Item, State>) {
  const { context, format } = await stageInput(reference, view, formatOf);
  return fileReader(context, format);
}

/** The reader of the file or data set in `path`. */
export function readerOf<Item, State>(
  context: ArtifactContext,
  view: View,
  formatOf: FormatOf<Item, State>,
): FileReader<Item> {
  if (!isDataSet(context.properties.path)) return fileReader(context, formatOf(context));
  const reference = new Reference(context);
  return lateReader(reference, () => stagedReader(reference, view, formatOf));
}
