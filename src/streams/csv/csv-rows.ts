import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, FileError } from '../../messages/errors.js';
import { codeAt } from '../../records/code-at.js';
import type { LineSource } from '../text/line-source.js';

const SPACE = 0x20;

export interface Dialect {
  /** One character. */
  readonly delimiter: string;
  /** One character, or undefined when nothing is quoted. */
  readonly quote: string | undefined;
  /** Drop the spaces around values that are not quoted. */
  readonly trim: boolean;
}

const escaped = (character = '') => character && `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Cuts lines into rows of fields. A quote opens only at the start of a field, so an inch mark is just text. */
export class CsvRows {
  /** The current row as the file has it, and the number of its first line. */
  text = '';
  line = 0;
  /** Set when the current row cannot be trusted, though it is clear where it ends. */
  fault: BadRecordError | undefined;
  readonly lines: LineSource;
  readonly #delimiter: string;
  readonly #delimiterCode: number;
  readonly #quote: string | undefined;
  readonly #quoteCode: number;
  readonly #trim: boolean;
  readonly #emptyRow: RegExp;
  readonly #fields: string[] = [];
  #isSplit = false;
  /** The line of the current row that is being split, and the place in it. */
  #rest = '';
  #index = 0;

  constructor(lines: LineSource, { delimiter, quote, trim }: Dialect) {
    this.lines = lines;
    this.#delimiter = delimiter;
    this.#delimiterCode = delimiter.charCodeAt(0);
    this.#quote = quote;
    this.#quoteCode = quote?.charCodeAt(0) ?? -1;
    this.#trim = trim;
    const [gap, nothing] = [escaped(delimiter), escaped(quote).repeat(2)];
    this.#emptyRow = new RegExp(`^(?:[\\s${gap}]*|${nothing}(?:${gap}${nothing})+)$`);
  }

  /** Moves to the next row that is not empty. */
  advance(): boolean {
    const { lines } = this;
    do if (!lines.advance()) return false;
    while (this.#isEmpty(lines.text));
    this.text = lines.text;
    this.line = lines.number;
    this.fault = lines.fault;
    this.#isSplit = this.#quote !== undefined && this.text.includes(this.#quote);
    if (this.#isSplit) this.#splitQuoted();
    return true;
  }

  /** The array is used again for the next row. */
  fields(): readonly string[] {
    if (this.#isSplit) return this.#fields;
    const { text } = this;
    const fields = this.#fields;
    let count = 0;
    let start = 0;
    for (let stop = text.indexOf(this.#delimiter); stop !== -1; stop = text.indexOf(this.#delimiter, start)) {
      fields[count++] = this.#bare(text, start, stop);
      start = stop + 1;
    }
    fields[count++] = this.#bare(text, start, text.length);
    if (fields.length !== count) fields.length = count;
    this.#isSplit = true;
    return fields;
  }

  #isEmpty(text: string): boolean {
    if (text === '') return true;
    const first = codeAt(text, 0);
    const mayBe = first <= SPACE || first > 0x7e || first === this.#delimiterCode || first === this.#quoteCode;
    return mayBe && this.#emptyRow.test(text);
  }

  #bare(text: string, start: number, stop: number): string {
    if (start === stop) return '';
    const value = text.slice(start, stop);
    const [first, last] = [codeAt(text, start), codeAt(text, stop - 1)];
    return this.#trim && (first <= SPACE || last <= SPACE || first > 0x7e || last > 0x7e) ? value.trim() : value;
  }

  #splitQuoted(): void {
    const fields = this.#fields;
    let count = 0;
    this.#rest = this.text;
    for (let start = 0; start <= this.#rest.length; ) {
      const opening = this.#trim ? this.#afterSpaces(start) : start;
      let stop: number;
      if (opening < this.#rest.length && this.#rest.charCodeAt(opening) === this.#quoteCode) {
        fields[count++] = this.#readQuoted(opening + 1);
        stop = this.#afterSpaces(this.#index);
        if (stop < this.#rest.length && this.#rest.charCodeAt(stop) !== this.#delimiterCode) {
          this.#blameQuote(count);
          stop = this.#nextDelimiter(stop);
        }
      } else {
        stop = this.#nextDelimiter(start);
        fields[count++] = this.#bare(this.#rest, start, stop);
      }
      start = stop + 1;
    }
    if (fields.length !== count) fields.length = count;
  }

  #afterSpaces(start: number): number {
    const rest = this.#rest;
    let index = start;
    if (this.#delimiterCode !== SPACE) while (index < rest.length && rest.charCodeAt(index) === SPACE) index++;
    return index;
  }

  #nextDelimiter(start: number): number {
    const index = this.#rest.indexOf(this.#delimiter, start);
    return index === -1 ? this.#rest.length : index;
  }

  /** Leaves `#index` just after the closing quote, which may be on a later line. */
  #readQuoted(from: number): string {
    let value = '';
    for (let start = from; ; ) {
      const rest = this.#rest;
      const quote = rest.indexOf(this.#quote as string, start);
      if (quote === -1) {
        value += rest.slice(start) + this.#takeNextLine();
        start = 0;
      } else if (quote + 1 < rest.length && rest.charCodeAt(quote + 1) === this.#quoteCode) {
        value += rest.slice(start, quote + 1);
        start = quote + 2;
      } else {
        this.#index = quote + 1;
        return value + rest.slice(start, quote);
      }
    }
  }

  /** Gives the line end that the quotes hold. */
  #takeNextLine(): string {
    const { lines } = this;
    const { lineEnd } = lines;
    const limit = lines.options.maxRecordBytes;
    if (this.text.length > limit) throw this.#unclosed(`within the limit of ${limit} bytes (maxRecordBytes)`);
    if (!lines.advance()) throw this.#unclosed('before the file ends, so the file may have been cut short');
    this.#rest = lines.text;
    this.text += lineEnd + lines.text;
    this.fault ??= lines.fault;
    return lineEnd;
  }

  #blameQuote(field: number): void {
    // A stray quote that has run on to another may have swallowed any number of good rows.
    if (this.lines.number > this.line)
      throw this.#unclosed(`properly: text follows a quote on line ${this.lines.number}`);
    this.fault ??= new BadRecordError(fileMessages.textAfterQuote(this.lines.placeOf(this.line), field));
  }

  #unclosed(how: string): FileError {
    return new FileError(fileMessages.unclosedQuote(this.lines.placeOf(this.line), how));
  }
}
