import { appendFileSync, existsSync, fstatSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { UNJOINED_PART } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { BlockedOutput, type Blocking } from './blocked-output.js';
import { addTotals, NO_TOTALS } from './control-totals.js';
import { onFile } from './file-failure.js';
import { readAt, withOpenFile } from './file-io.js';
import type { WriterCheckpoint } from './file-writer.js';
import type { OutputFormat } from './formats.js';
import { InputFile } from './input-file.js';
import { EMPTY_OUTPUT, fingerprintOf, OutputFile, verifyOutput } from './output-file.js';
import { followLinks, partPath } from './output-paths.js';

const COPY_BYTES = 4 * 1024 * 1024;

interface Part extends WriterCheckpoint {
  readonly path: string;
}

interface Content {
  readonly header: Uint8Array;
  readonly parts: readonly Part[];
  readonly trailer: Uint8Array;
  readonly blocking: Blocking | undefined;
}

/**
 * Merges the partitions' parts into the file that a serial run would have written. The parts go only after that file
 * has its name, so a run that finds some missing has only to confirm that the merged file is there.
 */
export async function joinParts<Layout>(
  context: ArtifactContext,
  formatOf: (context: ArtifactContext) => OutputFormat<never, Layout>,
  saved: readonly unknown[],
): Promise<void> {
  const checkpoints = saved as readonly (WriterCheckpoint<Layout> | null)[];
  if (!checkpoints.some((checkpoint) => checkpoint?.[UNJOINED_PART])) return;
  const format = formatOf(context);
  const path = followLinks(format.path);
  const parts = checkpoints.flatMap((checkpoint, index) =>
    checkpoint && checkpoint.length > 0 ? [{ ...checkpoint, path: partPath(path, index) }] : [],
  );
  const layout = parts[0]?.layout ?? null;
  if (parts.some((part) => !isDeepStrictEqual(part.layout, layout))) {
    throw new FileError(fileMessages.partsDiffer(path));
  }
  const trailer = format.trailer(parts.reduce(addTotals, NO_TOTALS));
  const content = { header: format.header(layout), parts, trailer, blocking: format.blocking };

  const isJoined = () => parts.some((part) => !existsSync(part.path)) && existsSync(path) && holds(path, content);
  if (!onFile('read', path, isJoined)) await merge(path, content);
  onFile('write', path, () => removeParts(path));
}

async function merge(path: string, { header, parts, trailer, blocking }: Content): Promise<void> {
  for (const part of parts) onFile('read', part.path, () => verifyOutput(part.path, part));
  const file = OutputFile.open(path, EMPTY_OUTPUT, { atomic: true, detach: true });
  const output = blocking ? new BlockedOutput(file, blocking) : file;
  try {
    output.write(header);
    for (const part of parts) {
      for (let offset = 0; offset < part.length; offset += COPY_BYTES) {
        const read = (fd: number) => readAt(fd, offset, Math.min(COPY_BYTES, part.length - offset));
        output.write(onFile('read', part.path, () => withOpenFile(part.path, 'r', read)));
        await nextTurn();
      }
    }
    output.write(trailer);
    output.finish();
  } finally {
    output.close();
  }
}

function holds(path: string, { header, parts, trailer, blocking }: Content): boolean {
  const check = (fd: number) => {
    let offset = header.length;
    for (const { length, fingerprint } of parts) {
      if (fingerprintOf(fd, offset, length) !== fingerprint) return false;
      offset += length;
    }
    return fstatSync(fd).size === offset + trailer.length;
  };
  if (!blocking) return withOpenFile(path, 'r', check);

  const [input, unblocked] = [InputFile.open(path), `${path}.copying`];
  try {
    return withOpenFile(unblocked, 'w+', (fd) => {
      for (const bytes of blocking.unblock(input)) appendFileSync(fd, bytes);
      return check(fd);
    });
  } finally {
    input.close();
    rmSync(unblocked, { force: true });
  }
}

/** Those that an earlier plan with more partitions left behind go too. */
function removeParts(path: string): void {
  const prefix = `${basename(path)}.part-`;
  for (const name of readdirSync(dirname(path))) {
    if (name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length))) rmSync(join(dirname(path), name));
  }
}
