import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { cobolSourceMessages } from '../../messages/catalogue/cobol.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import { readProgram } from '../../records/program/read-program.js';
import { STUB_MARK, writeStub } from '../../records/program/write-stub.js';

export interface StubOptions {
  readonly output?: string;
  readonly copyPath?: string;
  readonly program?: string;
  readonly sql?: boolean;
}

function holdsOtherText(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() === true && stats.size > 0 && !readFileSync(path, 'utf8').includes(STUB_MARK);
}

export function stub(source: string, { output, copyPath, program, sql }: StubOptions): void {
  const face = readProgram(source, { program, copyPath: copyPath?.split(delimiter) });
  const text = writeStub(sql ? { ...face, sql } : face, source);
  if (output === undefined) {
    process.stdout.write(text);
    return;
  }
  if (holdsOtherText(output)) throw new InvalidInputError(cobolSourceMessages.notAStub(output));
  try {
    writeFileSync(output, text);
  } catch (cause) {
    throw new FileError(cobolSourceMessages.cannotWriteStub(output, (cause as Error).message), { cause });
  }
}
