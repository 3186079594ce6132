import { type Decimal, uncheckedDecimal } from '../../records/decimal.js';

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
/** So many digits are always a safe integer. */
const MOST_DIGITS = 15;
const COUNT_BYTES = 2;
/** In a longer row, a string for each field costs less than the search for those that are ASCII. */
const LONGEST_SHARED_ROW = 1024;
const NO_BYTES = Buffer.alloc(0);

/** Reads the fields of one DataRow message in turn. Each is a length, -1 for NULL, and that much text. */
export class RowCursor {
  #bytes: Buffer = NO_BYTES;
  #rowStart = 0;
  #rowEnd = 0;
  /** Made once for all of a row's ASCII fields. A field that is kept then holds on to no more than its row. */
  #rowText: string | undefined;
  #start = 0;
  #end = 0;
  #scale = 0;

  moveTo(bytes: Buffer, start: number, end: number): this {
    this.#bytes = bytes;
    this.#rowStart = this.#end = start + COUNT_BYTES;
    this.#rowEnd = end;
    this.#rowText = undefined;
    return this;
  }

  /** Goes to the next field, and tells whether it has a value. */
  next(): boolean {
    const length = this.#bytes.readInt32BE(this.#end);
    this.#start = this.#end + 4;
    this.#end = this.#start + Math.max(length, 0);
    return length >= 0;
  }

  text(): string {
    const bytes = this.#bytes;
    const start = this.#start;
    const end = this.#end;
    if (this.#rowEnd - this.#rowStart > LONGEST_SHARED_ROW) return bytes.toString('utf8', start, end);
    let bits = 0;
    for (let at = start; at < end; at++) bits |= bytes[at] as number;
    if (bits >= 0x80) return bytes.toString('utf8', start, end);
    this.#rowText ??= bytes.toString('latin1', this.#rowStart, this.#rowEnd);
    return this.#rowText.slice(start - this.#rowStart, end - this.#rowStart);
  }

  /** Undefined unless the field is a few plain digits. */
  smallInteger(): number | undefined {
    const units = this.#units();
    return this.#scale === 0 ? units : undefined;
  }

  /** Undefined unless the field is a few plain digits, perhaps with a point. */
  smallDecimal(): Decimal | undefined {
    const units = this.#units();
    return units === undefined ? undefined : uncheckedDecimal(units, this.#scale);
  }

  #units(): number | undefined {
    const bytes = this.#bytes;
    const end = this.#end;
    const isNegative = bytes[this.#start] === MINUS;
    let at = isNegative ? this.#start + 1 : this.#start;
    if (end - at > MOST_DIGITS) return undefined;
    let units = 0;
    for (this.#scale = 0; at < end; at++) {
      const code = bytes[at] as number;
      if (code >= ZERO && code <= ZERO + 9) units = units * 10 + (code - ZERO);
      else if (code === POINT) this.#scale = end - at - 1;
      else return undefined;
    }
    return isNegative ? 0 - units : units;
  }
}
