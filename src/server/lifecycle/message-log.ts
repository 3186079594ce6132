import { appendFileSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import { serverMessages } from '../../messages/catalogue/server.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import { formatMessage, type Message } from '../../messages/message.js';
import type { MessageLogSettings } from '../config/server-config.js';
import { timeOfRecord } from '../job-log.js';

/** Liberty's letter in the file, and its word on the console. */
const LEVELS: Readonly<Record<string, readonly [string, string]>> = {
  I: ['A', 'AUDIT'],
  W: ['W', 'WARNING'],
  E: ['E', 'ERROR'],
};

/**
 * messages.log and the console. As in Liberty each start begins a new file, since scripts wait for the line that says
 * the server is ready. Lines are written at once, so that a crash loses none.
 */
export class MessageLog {
  readonly file: string;
  readonly #settings: MessageLogSettings;
  #bytes = Infinity;
  #isFailing = false;

  constructor(settings: MessageLogSettings) {
    this.#settings = settings;
    this.file = join(settings.folder, settings.fileName);
  }

  readonly write = (message: Message): void => {
    const [letter, word] = LEVELS[message.id.slice(-1)] ?? [];
    this.#record(letter ?? '', word ?? '', formatMessage(message));
  };

  /** What the process writes to standard error from now on goes here instead. */
  captureStandardError(): void {
    process.stderr.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      this.#record('R', 'err', Buffer.from(chunk).toString().trimEnd());
      const callback = rest.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return true;
    };
  }

  #record(letter: string, word: string, written: string): void {
    // Users' text must not pass for a record of its own, or drive a terminal.
    const text = hidePasswords(written)
      .replace(/[^\P{Cc}\n\t]/gu, '?')
      .replaceAll('\n', '\n    ');
    process.stdout.write(`[${word.padEnd(8)}] ${text}\n`);
    const line = `${timeOfRecord(new Date())} ${letter} ${text}\n`;
    try {
      if (this.#bytes + Buffer.byteLength(line) > this.#settings.maxFileBytes || this.#bytes === Infinity)
        this.#rotate();
      appendFileSync(this.file, line);
      this.#bytes += Buffer.byteLength(line);
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) console.log(formatMessage(serverMessages.logNotWritten(this.file, errorMessage(error))));
      this.#isFailing = true;
      this.#bytes = Infinity;
    }
  }

  /** Old files have Liberty's names: `messages_24.01.17_17.07.42.0.log`. */
  #rotate(): void {
    const { folder, fileName, maxFiles } = this.#settings;
    const { name, ext } = parse(fileName);
    mkdirSync(folder, { recursive: true });
    const time = new Date().toISOString().slice(2, 19).replace(/[-:]/g, '.').replace('T', '_');
    const old = readdirSync(folder)
      .filter((file) => file.startsWith(`${name}_`) && /^[\d._]{19,}$/.test(parse(file).name.slice(name.length + 1)))
      .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    if (existsSync(this.file) && statSync(this.file).size > 0) {
      const prefix = `${name}_${time}.`;
      const last = old.findLast((file) => file.startsWith(prefix));
      old.push(`${prefix}${last ? Number.parseInt(last.slice(prefix.length), 10) + 1 : 0}${ext}`);
      renameSync(this.file, join(folder, old.at(-1) ?? ''));
    }
    for (const file of old.slice(0, Math.max(0, old.length + 1 - maxFiles))) rmSync(join(folder, file));
    this.#bytes = 0;
  }
}
