import { recordMessages } from '../../messages/catalogue/records.js';
import { BadRecordError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { areaOf, areaSpan, type Item } from '../copybook/model.js';
import { BadFieldError, describePlace, hexOf, type RecordPlace } from '../errors.js';
import { recordReasons } from '../reasons.js';
import type { Branching } from './branches.js';
import { compileDecoder, type DecodeFaults, type Decoder } from './compile-decoder.js';
import { type Plan, pathOf } from './plan.js';
import { type Origin, Source } from './source.js';
import { Transcoder } from './transcoder.js';

export interface DecodingRules {
  readonly lenient: boolean;
  readonly pad: boolean;
  /** A record may be longer than this only by spaces. */
  readonly maxLength: number;
  onWarning(warning: Message): void;
}

const SHOWN_BYTES = 40;

/** Runs the compiled decoder, and words what it reports. */
export class Decoding implements DecodeFaults {
  readonly #plan: Plan;
  readonly #origin: Origin | undefined;
  readonly #needsText: boolean;
  readonly #rules: DecodingRules;
  readonly #decoder: Decoder;
  readonly #transcoder: Transcoder;
  // The record in hand.
  #bytes: Buffer = Buffer.alloc(0);
  #offset = 0;
  #length = 0;
  #place: RecordPlace | undefined;
  #warnings: Message[] = [];

  /** With no origin, a record does not keep its bytes. */
  constructor(plan: Plan, origin: Origin | undefined, rules: DecodingRules) {
    this.#plan = plan;
    this.#origin = origin;
    this.#rules = rules;
    this.#decoder = compileDecoder(plan, origin !== undefined);
    this.#needsText = origin !== undefined || plan.items.some(({ type }) => type?.kind === 'text');
    this.#transcoder = new Transcoder(plan.platform.page);
  }

  decode(bytes: Buffer, offset: number, length: number, place: RecordPlace | undefined): Record<string, unknown> {
    if (!(offset >= 0 && length >= 0 && offset + length <= bytes.length)) {
      throw new RangeError(`${length} bytes at offset ${offset} lie outside a buffer of ${bytes.length}`);
    }
    const { size } = this.#plan.root;
    const padded = length < size && this.#rules.pad;
    this.#bytes = padded ? this.#pad(bytes, offset, length) : bytes;
    this.#offset = padded ? 0 : offset;
    this.#length = padded ? size : length;
    this.#place = place;
    if (this.#warnings.length > 0) this.#warnings = [];
    if (length > this.#rules.maxLength) this.#checkExcess();

    const transcoder = this.#transcoder;
    const latin1 = this.#needsText ? transcoder.toLatin1(this.#bytes, this.#offset, this.#length) : '';
    const source = this.#origin && new Source(padded ? latin1.slice(0, length) : latin1, this.#origin);
    const record = this.#decoder(this.#bytes, this.#offset, this.#length, latin1, transcoder.view, source, this);
    // Only now, as a listener may itself decode.
    if (this.#warnings.length > 0) for (const warning of this.#warnings) this.#rules.onWarning(warning);
    return record;
  }

  field(index: number, at: number, gap: number): null {
    const item = this.#item(index);
    this.#tolerate(item, at, gap, this.#whyUnreadable(item, at - gap));
    return null;
  }

  count(index: number, at: number, gap: number): never {
    const table = this.#item(index);
    const count = table.occurs?.count as Item;
    const value = this.#read(count, at - gap);
    const reason =
      value === undefined
        ? this.#whyUnreadable(count, at - gap)
        : recordReasons.count(`${value}`, table.key, table.occurs?.max);
    throw this.#error(count, at, gap, reason);
  }

  typeValue(index: number, at: number, gap: number): void {
    const { field, values } = this.#plan.branchings.get(areaOf(this.#item(index))) as Branching;
    const value = this.#read(field, at - gap);
    this.#tolerate(
      field,
      at,
      gap,
      value === undefined ? this.#whyUnreadable(field, at - gap) : recordReasons.noBranch(`${value}`, values),
    );
  }

  noView(index: number, at: number, gap: number): void {
    const item = this.#item(index);
    const hex = shorten(this.#slice(at - gap, areaSpan(areaOf(item))));
    this.#warnings.push(recordMessages.noView(describePlace(this.#place), pathOf(item, at), at - gap, hex));
  }

  #item(index: number): Item {
    return this.#plan.items[index] as Item;
  }

  #slice(at: number, size: number): Buffer {
    return this.#bytes.subarray(this.#offset + at, this.#offset + Math.min(at + size, this.#length));
  }

  #read(item: Item, at: number): unknown {
    return at + item.size > this.#length ? undefined : this.#plan.codecOf(item).read(this.#bytes, this.#offset + at);
  }

  #pad(bytes: Buffer, offset: number, length: number): Buffer {
    const padded = Buffer.allocUnsafe(this.#plan.root.size).fill(this.#plan.platform.page.space, length);
    bytes.copy(padded, 0, offset, offset + length);
    return padded;
  }

  #checkExcess(): void {
    const { maxLength, lenient } = this.#rules;
    if (this.#slice(maxLength, this.#length).every((byte) => byte === this.#plan.platform.page.space)) return;
    const facts = [describePlace(this.#place), this.#length, maxLength] as const;
    if (!lenient) throw new BadRecordError(recordMessages.tooLong(...facts));
    this.#warnings.push(recordMessages.excessIgnored(...facts));
  }

  #whyUnreadable(item: Item, at: number): string {
    if (at + item.size > this.#length) return recordReasons.beyondEnd(this.#length, at + item.size);
    const bytes = this.#slice(at, item.size);
    const { page } = this.#plan.platform;
    if (bytes.every((byte) => byte === page.space)) return recordReasons.blank(item.description);
    const otherZone = page.isEbcdic ? 3 : 0xf;
    const looksForeign = item.type?.kind === 'zoned' && bytes.subarray(0, -1).every((byte) => byte >> 4 === otherZone);
    return recordReasons.invalid(
      item.description,
      looksForeign && item.size > 1 ? (page.isEbcdic ? 'ascii' : '037') : undefined,
    );
  }

  #error(item: Item, at: number, gap: number, reason: string): BadFieldError {
    const fault = {
      record: this.#place?.number,
      field: pathOf(item, at),
      offset: at - gap,
      bytes: this.#slice(at - gap, item.size),
    };
    return new BadFieldError(
      recordMessages.badField(describePlace(this.#place), fault.field, fault.offset, shorten(fault.bytes), reason),
      fault,
    );
  }

  #tolerate(item: Item, at: number, gap: number, reason: string): void {
    if (!this.#rules.lenient) throw this.#error(item, at, gap, reason);
    const hex = shorten(this.#slice(at - gap, item.size));
    this.#warnings.push(
      recordMessages.fieldIsNull(describePlace(this.#place), pathOf(item, at), at - gap, hex, reason),
    );
  }
}

function shorten(bytes: Buffer): string {
  return hexOf(bytes.subarray(0, SHOWN_BYTES)) + (bytes.length > SHOWN_BYTES ? '…' : '');
}
