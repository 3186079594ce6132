import { statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ArtifactContext } from '../../job/context.js';
import { sortMessages } from '../../messages/catalogue/batchlets.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { onFile } from '../files/file-failure.js';
import { ExternalSort } from './external-sort.js';
import { clearScratchFiles, scratchPath } from './scratch-files.js';
import { SortInput } from './sort-input.js';
import { SortOutput } from './sort-output.js';
import { type SortSettings, sortSettings } from './sort-settings.js';

const TURN_MS = 20;
const STOPPED = Symbol('stopped');

/** A restart begins again from the inputs, which is safe because the output only ever appears whole. */
export async function sortFiles(context: ArtifactContext, isStopping: () => boolean): Promise<void> {
  const settings = sortSettings(context);
  const { output: path, workFolder, memoryBytes } = settings;
  checkOutput(settings);

  let turnStart = performance.now();
  async function pause(): Promise<void> {
    if (performance.now() - turnStart >= TURN_MS) {
      await nextTurn();
      turnStart = performance.now();
    }
    if (isStopping()) throw STOPPED;
  }

  const input = new SortInput(settings);
  const sort = new ExternalSort(input.rules, { memoryBytes, pause, newWorkPath: () => scratchPath(workFolder, path) });
  clearScratchFiles(workFolder, path);
  const output = new SortOutput(path);
  try {
    const copied: Buffer[] = [];
    const isCopy = settings.control.keys.length === 0;
    for (const record of input.records()) {
      if (!record) {
        output.write(input.outputFraming, copied.splice(0));
        await pause();
      } else if (isCopy) copied.push(record);
      else if (sort.add(record)) await sort.spill();
    }
    output.write(input.outputFraming, copied);
    for await (const records of sort.finish(settings.control.dropsDuplicates))
      output.write(input.outputFraming, records);
    await output.publish();
    context.log.info(formatMessage(sortMessages.sorted(input.read, output.written, path)));
  } catch (error) {
    if (error !== STOPPED) throw error;
  } finally {
    sort.close();
    await output.close();
  }
}

/** Sorting a file onto itself can be repeated, as a crash after the rename needs, only if that changes nothing more. */
function checkOutput({ inputs, output, control }: SortSettings): void {
  const statusOf = (path: string) =>
    onFile('read', path, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  const existing = statusOf(output);
  if (!existing) return;
  if (!existing.isFile()) throw new InvalidInputError(sortMessages.notPlainFile(output));
  const isInPlace = inputs.map(statusOf).some((input) => input?.dev === existing.dev && input.ino === existing.ino);
  if (isInPlace && (inputs.length > 1 || control.skip > 0))
    throw new InvalidInputError(sortMessages.unsafeInPlace(output));
}
