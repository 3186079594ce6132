import { errorMessage } from '../../engine/failure.js';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import { FileError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { printable } from '../../messages/printable.js';
import { FRAME } from '../../zos/local-adapter.js';
import type { Chunks, Terminal } from '../batch-manager/command.js';
import type { SentCommand, SentFile } from './command-entries.js';
import type { Link } from './link.js';

const PIECE_BYTES = 2 ** 20;
const LEVELS: Readonly<Record<string, string>> = { I: 'INFO', W: 'WARNING', E: 'ERROR' };

const lineOf = (message: Message) => `${LEVELS[message.id.slice(-1)]}: ${formatMessage(message)}`;
const never = () => new Promise<never>(() => {});

/** The client tried, and could not. */
export class ErrandFailed extends Error {}

/** The output, files and signals of a batchManagerZos, which does one errand at a time. */
export class ClientTerminal implements Terminal {
  readonly program = 'batchManagerZos';
  /** Resolves with the exit code once a signal has ended the command. */
  readonly interrupted: Promise<number>;
  readonly #link: Link;
  readonly #files: SentCommand['files'];
  readonly #signalled: Promise<number>;
  #interrupt: (exitCode: number) => void = () => {};
  #hasSignal = false;
  #lastErrand: Promise<unknown> = Promise.resolve();
  #pendingCount = 0;
  #heartbeat: NodeJS.Timeout | undefined;

  constructor(link: Link, files: SentCommand['files']) {
    this.#link = link;
    this.#files = files;
    this.interrupted = new Promise((resolve) => (this.#interrupt = resolve));
    this.#signalled = new Promise((resolve) => {
      link.onSignal = (signal) => {
        this.#hasSignal = true;
        resolve(signal);
      };
    });
  }

  say = (message: Message): void => this.#printLine(FRAME.print, lineOf(message));
  warn = (message: Message): void => this.note(lineOf(message));
  fail = (text: string): void => this.note(`ERROR: ${text}`);
  note = (text: string): void => this.#printLine(FRAME.printError, text);

  print(chunks: Chunks): Promise<void> {
    return this.#pour(FRAME.print, chunks);
  }

  exists(file: string): boolean {
    const sent = this.#sent(file);
    return 'bytes' in sent || sent.exists;
  }

  read(file: string): Buffer {
    const sent = this.#sent(file);
    if ('bytes' in sent) return sent.bytes;
    throw new InvalidInputError(remoteMessages.cannotRead(file, sent.fault));
  }

  async save(file: string, chunks: Chunks): Promise<string> {
    try {
      const path = await this.#errand(FRAME.createFile, file);
      await this.#pour(FRAME.writeFile, chunks);
      await this.#errand(FRAME.closeFile);
      return path;
    } catch (error) {
      throw error instanceof ErrandFailed ? new FileError(cliMessages.cannotWrite(file, errorMessage(error))) : error;
    }
  }

  /** The client knows which file, and `exists` has shown that it is the one that we mean. */
  async saveToken(_file: string, text: string): Promise<void> {
    await this.#errand(FRAME.saveToken, text);
  }

  async interruptible<Result>(work: () => Promise<Result>, onSignal: () => Promise<void>): Promise<Result> {
    const first = await Promise.race([this.#signalled, work().then((result) => ({ result }))]);
    if (typeof first !== 'number') return first.result;
    await onSignal();
    this.#interrupt(128 + first);
    return never();
  }

  async subscribe(topic: string, selector: string): Promise<void> {
    await this.#errand(FRAME.subscribe, `${topic}\0${selector}`);
  }

  /** Never resolves once a signal has come: the client then returns without an event. */
  async awaitEvent(): Promise<void> {
    await this.#errand(FRAME.awaitEvent);
    if (this.#hasSignal) await never();
  }

  /** Shows a client that gives up after `patienceMs` of silence that the server is alive. */
  keepAlive(patienceMs: number): void {
    const beat = () => this.#pendingCount === 0 && this.#errand(FRAME.heartbeat).catch(() => {});
    if (patienceMs > 0 && !this.#link.closed.aborted) this.#heartbeat = setInterval(beat, patienceMs / 4);
  }

  /** Resolves when the client has gone. */
  async exit(code: number): Promise<void> {
    clearInterval(this.#heartbeat);
    await this.#errand(FRAME.exit, '', code).catch(() => {});
  }

  #sent(file: string): SentFile {
    const sent = this.#files.get(file);
    if (!sent) throw new InvalidInputError(adapterMessages.fileNotSent(file));
    return sent;
  }

  /** A closed pipe must not change the exit code that a scheduler acts on. */
  #printLine(type: number, text: string): void {
    for (const piece of piecesOf(`${printable(text)}\n`)) this.#errand(type, piece).catch(() => {});
  }

  async #pour(type: number, chunks: Chunks): Promise<void> {
    for await (const chunk of chunks) for (const piece of piecesOf(chunk)) await this.#errand(type, piece);
  }

  #errand(type: number, data: string | Uint8Array = '', code = 0): Promise<string> {
    const run = async () => {
      const answer = await this.#link.exchange({ type, code, data: Buffer.from(data) });
      if (answer.type === FRAME.done) return answer.data.toString();
      throw answer.type === FRAME.failed ? new ErrandFailed(answer.data.toString()) : this.#link.refuse();
    };
    this.#pendingCount++;
    const result = this.#lastErrand.then(run).finally(() => this.#pendingCount--);
    this.#lastErrand = result.catch(() => {});
    return result;
  }
}

function* piecesOf(chunk: string | Uint8Array): Generator<Uint8Array> {
  const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
}
