import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { recordCommandMessages } from '../../messages/catalogue/records.js';
import { BatchError, FileError, InvalidInputError } from '../../messages/errors.js';

const MAX_LINE = 128 * 1024 * 1024;

export const inputName = (path: string | undefined): string =>
  path === undefined || path === '-' ? 'standard input' : path;

export async function* readInput(path: string | undefined): AsyncGenerator<Buffer> {
  if (path === undefined && process.stdin.isTTY) throw new InvalidInputError(recordCommandMessages.noInput());
  try {
    yield* path === undefined || path === '-' ? process.stdin : createReadStream(path);
  } catch (cause) {
    throw new InvalidInputError(recordCommandMessages.unreadable(inputName(path), (cause as Error).message), { cause });
  }
}

/** The lines of UTF-8 text, or of UTF-16 as PowerShell redirects it, a chunk's worth at a time. */
export async function* readLines(path: string | undefined): AsyncGenerator<string[]> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  const decode = (chunk?: Buffer) => {
    const encoding = chunk?.[0] === 0xff ? 'utf-16le' : chunk?.[0] === 0xfe ? 'utf-16be' : 'utf-8';
    decoder ??= new TextDecoder(encoding, { fatal: true });
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch (cause) {
      throw new InvalidInputError(
        recordCommandMessages.unreadable(inputName(path), `it is not valid ${decoder.encoding}`),
        { cause },
      );
    }
  };
  for await (const chunk of readInput(path)) {
    const lines = decode(chunk).split(/\r(?=[^\n])|\n/);
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    if (rest.length > MAX_LINE)
      throw new InvalidInputError(
        recordCommandMessages.unreadable(inputName(path), `a line is longer than ${MAX_LINE} characters`),
      );
    yield lines;
  }
  yield [rest + decode()];
}

/** A file takes its name only when it is whole, so a failure leaves an earlier one as it was. */
export async function writeOutput(path: string | undefined, chunks: AsyncIterable<Buffer | string>): Promise<void> {
  let temporary: string | undefined;
  try {
    if (path === undefined || path === '-') return await pipeline(chunks, process.stdout, { end: false });
    const earlier = existsSync(path) ? statSync(path) : undefined;
    if (earlier && !earlier.isFile()) return await pipeline(chunks, createWriteStream(path));
    const target = earlier ? realpathSync(path) : path;
    temporary = `${target}.${randomUUID()}.tmp`;
    await pipeline(chunks, createWriteStream(temporary, { mode: earlier?.mode, flush: true }));
    renameSync(temporary, target);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    const { code, message } = error as NodeJS.ErrnoException;
    if (error instanceof BatchError || code === undefined) throw error;
    // The reader of a pipe, such as `head`, has had all it wants.
    if (code !== 'EPIPE')
      throw new FileError(recordCommandMessages.unwritable(path ?? 'standard output', message), { cause: error });
  }
}
