import { isUtf8 } from 'node:buffer';
import type { Logger } from '../../job/context.js';
import { hidePasswords } from '../../messages/hide-passwords.js';

const LONGEST_LINE = 8192;

/** Makes log lines of what COBOL writes. DISPLAY … NO ADVANCING leaves one open. */
export class Display {
  /** That of the artifact whose call is under way. */
  log: Logger | undefined;
  /** As Latin-1, which keeps the bytes. */
  readonly #open = { info: '', warn: '' };

  take(bytes: Buffer, isError: boolean): void {
    const level = isError ? 'warn' : 'info';
    const lines = (this.#open[level] + bytes.toString('latin1')).split('\n');
    this.#open[level] = (lines.at(-1) as string).length > LONGEST_LINE ? '' : (lines.pop() as string);
    for (const line of lines) this.#emit(level, line);
  }

  flush(): void {
    for (const level of ['info', 'warn'] as const) if (this.#open[level]) this.#emit(level, this.#open[level]);
  }

  #emit(level: 'info' | 'warn', line: string): void {
    const bytes = Buffer.from(line, 'latin1');
    this.log?.[level](hidePasswords((isUtf8(bytes) ? bytes.toString() : line).trimEnd()));
  }
}
