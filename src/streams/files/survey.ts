import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BatchError, FileError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { Decimal } from '../../records/decimal.js';
import { verifyClaims } from './control-totals.js';
import type { InputFormat } from './formats.js';
import type { InputFile, InputPosition } from './input-file.js';

const BYTES_PER_TURN = 2 * 1024 * 1024;

/** A reader's checkpoint. A partition's range is one too: where a reader of the whole file would stand at its start. */
export interface ReaderCheckpoint<State = unknown> extends InputPosition {
  readonly end: number;
  readonly state: State;
}

export interface Survey<State> {
  /** The records, without header and trailer, in pieces of about equal size. */
  readonly ranges: readonly [ReaderCheckpoint<State>, ...ReaderCheckpoint<State>[]];
  readonly wholeFile: InputPosition;
}

/** Reads an input through once: to find record boundaries and the trailer, and to verify the control totals. */
export async function survey<State>(
  file: InputFile,
  format: InputFormat<unknown, State>,
  pieces: number,
  log: Logger,
): Promise<Survey<State>> {
  const input = file.fork();
  const source = format.open(input, null);
  const here = () => ({ ...input.positionAt(source.offset), state: source.state() });
  const first = here();
  const cuts: (typeof first)[] = [];
  const sums = new RunningSums(format.summedFields);
  const pieceBytes = (input.size - first.offset) / pieces;
  let [count, lastStart, nextCut, nextPause] = [0, first.offset, first.offset + pieceBytes, BYTES_PER_TURN];

  for (;;) {
    const start = source.offset;
    const cut = start >= nextCut && cuts.length + 1 < pieces ? here() : undefined;
    if (!source.advance()) break;
    if (cut) nextCut = first.offset + pieceBytes * (cuts.push(cut) + 1);
    count++;
    lastStart = start;
    if (format.summedFields.length > 0) sums.hold((field) => source.amount(field));
    if (start >= nextPause) nextPause = await nextTurn(start + BYTES_PER_TURN);
  }
  input.confirmUnchanged();

  if (format.hasTrailer && count === 0) throw new FileError(fileMessages.controlMissing(input.path, 'trailer'));
  const trailerClaims = format.hasTrailer ? source.claims('trailer') : [];
  if (format.hasTrailer) count--;
  else sums.addHeld();
  const totals = { count, sums: sums.result(input.path) };
  const headerClaims = source.claims('header');
  verifyClaims(input.path, 'header', headerClaims, totals);
  verifyClaims(input.path, 'trailer', trailerClaims, totals);
  if (headerClaims.length + trailerClaims.length > 0) {
    log.info(formatMessage(fileMessages.totalsVerified(input.path, count, totals.sums)));
  }

  const end = format.hasTrailer ? lastStart : input.size;
  const rangeAt = (index: number) => {
    const start = index === 0 ? first : cuts[index - 1];
    return start ? { ...start, end: cuts[index]?.offset ?? end } : { ...first, end: first.offset };
  };
  return {
    ranges: [rangeAt(0), ...Array.from({ length: pieces - 1 }, (_, index) => rangeAt(index + 1))],
    wholeFile: input.positionAt(input.size),
  };
}

/** Runs one record behind, since any record may turn out to be the trailer. */
class RunningSums {
  readonly #fields: readonly string[];
  readonly #sums = new Map<string, Decimal>();
  #held: (Decimal | null)[] | BatchError = [];
  #unreadable: BatchError | undefined;

  constructor(fields: readonly string[]) {
    this.#fields = fields;
  }

  hold(amount: (field: string) => Decimal | null): void {
    this.addHeld();
    if (this.#unreadable) return;
    try {
      this.#held = this.#fields.map(amount);
    } catch (error) {
      if (!(error instanceof BatchError)) throw error;
      this.#held = error;
    }
  }

  addHeld(): void {
    const held = this.#held;
    if (held instanceof BatchError) this.#unreadable = held;
    else {
      this.#fields.forEach((field, index) => {
        const amount = held[index];
        if (amount) this.#sums.set(field, this.#sums.get(field)?.plus(amount) ?? amount);
      });
    }
  }

  result(path: string): ReadonlyMap<string, Decimal> {
    const cause = this.#unreadable;
    if (cause) throw new FileError(fileMessages.totalUnreadable(path, cause.message), { cause });
    return this.#sums;
  }
}
