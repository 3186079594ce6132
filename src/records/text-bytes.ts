import { codeAt } from './code-at.js';
import type { Decimal } from './decimal.js';

const FIRST_SIZE = 16 * 1024;
/** One large chunk must not keep its memory for the rest of the process. */
const LARGEST_KEPT = 1024 * 1024;
const LARGEST_SMALL = 2 ** 31 - 1;
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** For `TextBytes.plain`: which ASCII characters stand for themselves. */
export const plainCharacters = (isPlain: (character: string) => boolean): Uint8Array =>
  Uint8Array.from({ length: 0x80 }, (_, code) => Number(isPlain(String.fromCharCode(code))));

/** Builds UTF-8 text as bytes. Joining strings and encoding them takes several times as long, mostly for garbage. */
export class TextBytes {
  length = 0;
  #bytes = Buffer.allocUnsafe(FIRST_SIZE);

  byte(code: number): void {
    this.#room(1)[this.length++] = code;
  }

  text(text: string): void {
    this.length += this.#room(Buffer.byteLength(text)).write(text, this.length);
  }

  /** Adds `text` only if all its characters are among the `plain` ones. */
  plain(text: string, plain: Uint8Array): boolean {
    const count = text.length;
    const bytes = this.#room(count);
    const start = this.length;
    for (let index = 0; index < count; index++) {
      const code = codeAt(text, index);
      if (code >= 0x80 || plain[code] === 0) return false;
      bytes[start + index] = code;
    }
    this.length = start + count;
    return true;
  }

  number(value: number): void {
    if (Number.isInteger(value) && Math.abs(value) <= LARGEST_SMALL) this.#digits(value, 0);
    else this.text(`${value}`);
  }

  decimal(value: Decimal): void {
    const { units } = value;
    if (typeof units === 'number' && Math.abs(units) <= LARGEST_SMALL) this.#digits(units, value.scale);
    else this.text(value.toString());
  }

  /** Gives a copy of what was added, and starts again. */
  take(): Buffer {
    const taken = Buffer.from(this.#bytes.subarray(0, this.length));
    this.length = 0;
    if (this.#bytes.length > LARGEST_KEPT) this.#bytes = Buffer.allocUnsafe(FIRST_SIZE);
    return taken;
  }

  #digits(units: number, scale: number): void {
    if (units < 0) this.byte(MINUS);
    let rest = Math.abs(units) | 0;
    let count = 1;
    for (let power = 10; power <= rest; power *= 10) count++;
    const size = scale === 0 ? count : Math.max(count, scale + 1) + 1;
    const bytes = this.#room(size);
    const start = this.length;
    const point = scale === 0 ? -1 : start + size - scale - 1;
    for (let at = start + size - 1; at >= start; at--) {
      if (at === point) bytes[at--] = POINT;
      const higher = (rest / 10) | 0;
      bytes[at] = ZERO + rest - higher * 10;
      rest = higher;
    }
    this.length = start + size;
  }

  #room(more: number): Buffer {
    if (this.length + more > this.#bytes.length) this.#grow(more);
    return this.#bytes;
  }

  #grow(more: number): void {
    const larger = Buffer.allocUnsafe(2 * this.length + more);
    this.#bytes.copy(larger, 0, 0, this.length);
    this.#bytes = larger;
  }
}
