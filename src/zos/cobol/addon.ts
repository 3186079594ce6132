import { createRequire } from 'node:module';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BatchError } from '../../messages/errors.js';

/** Why COBOL did not return. Only `close` may follow. */
export interface Ending {
  readonly kind: 'stop-run' | 'abend' | 'failure' | 'sql-not-declared' | 'abandoned';
  readonly code: number;
  readonly cause: string;
}

export interface ProgramRequest {
  readonly path: string;
  readonly symbol: string;
  readonly amode31: boolean;
  /** From `allocate`. */
  readonly storage: Buffer;
  /** Where each parameter starts in the storage. */
  readonly offsets: readonly number[];
  /** Written if the program ends the process, with the cause for each `<cause>`. */
  readonly lastWords: string;
  readonly wordsFd: number;
}

/** native/cobol. Every function blocks. */
export interface CobolAddon {
  open(display: (bytes: Buffer, isError: boolean) => void): number | Ending;
  allocate(request: { size: number; amode31: boolean }): Buffer;
  /** Gives a handle. */
  load(request: ProgramRequest): number | Ending;
  /** Gives RETURN-CODE. */
  call(handle: number): number | Ending;
  /** As `call`, but it can stop half way with a copy of the program's ZBT-SQL. */
  start(handle: number): number | Ending | Buffer;
  /** Goes on with the answered block. With none, it abandons the call. */
  resume(block?: Buffer): number | Ending | Buffer;
  /** Gives 1 if every module has left memory. */
  close(): number | Ending;
}

export function loadCobolAddon(): CobolAddon {
  try {
    return createRequire(import.meta.url)('../../../native/build/Release/cobol.node');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new BatchError(cobolMessages.noAddon(code === 'MODULE_NOT_FOUND' ? 'cobol.node is missing' : message));
  }
}
