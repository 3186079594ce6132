import type { RawRecord, StepListener } from '../../job/artifacts.js';
import type { StepContext } from '../../job/context.js';
import type { Span } from '../../job/record-form.js';
import { rejectMessages } from '../../messages/catalogue/rejects.js';
import type { Message } from '../../messages/message.js';
import { nearName } from '../../messages/near-name.js';
import { codePage } from '../../records/code-pages.js';
import { Decimal } from '../../records/decimal.js';
import { hexOf } from '../../records/errors.js';
import { type DeclaredFields, isCalled, plainName } from './declared-fields.js';
import { maskCardNumbers, maskLongNumbers, maskOf, packedCardsIn } from './masks.js';
import { maskNamedValues, maskQuotedRows } from './named-values.js';
import { RecentValues } from './recent-values.js';

const MAX_DEPTH = 8;
const MAX_KNOWN_NAMES = 10_000;
const BYTES_OF_FIELD = /(field (\S+) at offset \d+, bytes X')([0-9A-F]*)/g;

type Raw = Pick<RawRecord, 'raw' | 'form'>;

interface Reader {
  lastRecord?(): RawRecord | undefined;
}

/** Learns the values of a job's sensitive fields from its records, and masks them wherever they turn up. */
export class SensitiveFields {
  /** Shows it the items of a chunk step. */
  readonly listener: StepListener = {
    afterRead: (item) => this.learn(item),
    afterProcess: (item, result) => void (result === item || this.learn(result)),
  };
  readonly #declared: DeclaredFields;
  readonly #warn: (message: Message) => void;
  readonly #values = new RecentValues();
  readonly #verdicts = new Map<string, boolean>();
  readonly #readers = new Set<Reader>();

  constructor(declared: DeclaredFields, warn: (message: Message) => void) {
    this.#declared = declared;
    this.#warn = warn;
  }

  /** The error for a record that cannot be read can quote it, and no item has shown its values. */
  follow(reader: Reader, step: StepContext): void {
    this.#readers.add(reader);
    step.onEnd(() => {
      this.#readers.delete(reader);
      this.#warnOfNearNames();
    });
  }

  learn(item: unknown): void {
    if (typeof item === 'string' || item instanceof Uint8Array) this.#learnRaw({ raw: item }, this.#declared.positions);
    else this.#learnFields(item, false, 0);
  }

  readonly mask = (text: string): string => {
    for (const reader of this.#readers) this.#learnRecordInHand(reader);
    const withoutBytes = text.replace(BYTES_OF_FIELD, (whole, start: string, path: string, hex: string) =>
      path.split(/\[\d+\]\.?|\./).some(this.#isSensitive) ? start + '*'.repeat(hex.length) : whole,
    );
    // A word of a log is no field, so it stays out of the names that are known.
    const isNamed = (name: string) => this.#declared.names.some((pattern) => isCalled(pattern, name));
    return maskCardNumbers(this.#values.maskIn(maskNamedValues(maskQuotedRows(withoutBytes, isNamed), isNamed)));
  };

  /** Null where there is no telling which part is sensitive. */
  maskRecord(record: Raw, isReadable: boolean): string | Uint8Array | null {
    const spans = this.#spansOf(record);
    if (!spans) return null;
    this.#learnRaw(record, spans);
    const { raw, form } = record;
    const page = form?.page ?? pageOf(raw);
    let text = typeof raw === 'string' ? raw : page.readLatin1(raw, 0, raw.length);
    for (const [start, end] of spans) text = text.slice(0, start) + maskOf(text.slice(start, end)) + text.slice(end);
    text = this.mask(isReadable ? text : maskLongNumbers(text));
    if (typeof raw === 'string') return text;
    const bytes = Buffer.alloc(text.length);
    page.writeLatin1(text, bytes, 0);
    return bytes;
  }

  readonly #isSensitive = (name: string): boolean => {
    let verdict = this.#verdicts.get(name);
    if (verdict !== undefined) return verdict;
    verdict = this.#declared.names.some((pattern) => isCalled(pattern, name));
    if (this.#verdicts.size < MAX_KNOWN_NAMES) this.#verdicts.set(name, verdict);
    return verdict;
  };

  #learnFields(value: unknown, isSensitive: boolean, depth: number): void {
    if (value === null || value === undefined) return;
    if (typeof value !== 'object' || value instanceof Decimal) {
      if (isSensitive) this.#values.add(String(value));
    } else if (depth < MAX_DEPTH && !ArrayBuffer.isView(value)) {
      const isList = Array.isArray(value);
      for (const [name, inner] of Object.entries(value))
        this.#learnFields(inner, isSensitive || (!isList && this.#isSensitive(name)), depth + 1);
    }
  }

  /** In JSON the names show the values, and `mask` finds them. */
  #spansOf({ raw, form }: Raw): readonly Span[] | undefined {
    const { positions } = this.#declared;
    const strays = typeof raw === 'string' ? [] : packedCardsIn(raw);
    if (form?.spansOf) return form.spansOf(raw, this.#isSensitive)?.concat(positions, strays);
    const fields = typeof raw === 'string' ? fieldsInJson(raw) : undefined;
    if (fields) this.#learnFields(fields, false, 0);
    return fields ? [] : positions.length > 0 ? positions.concat(strays) : undefined;
  }

  #learnRaw({ raw, form }: Raw, spans: readonly Span[]): void {
    for (const [start, end] of spans) {
      const part = raw.slice(start, end);
      this.#values.add(typeof part === 'string' ? part : (form?.page ?? pageOf(raw)).decode(part));
      if (typeof part !== 'string') this.#values.add(hexOf(part));
    }
  }

  #learnRecordInHand(reader: Reader): void {
    try {
      const record = reader.lastRecord?.();
      if (record) this.#learnRaw(record, this.#spansOf(record) ?? []);
    } catch {
      // A reader that is not open has no record, and a log line must not fail for that.
    }
  }

  #warnOfNearNames(): void {
    const seen = [...this.#verdicts.keys()];
    for (const declared of this.#declared.names) {
      if (seen.some((name) => isCalled(declared, name))) continue;
      const unmasked = seen.filter((name) => !this.#isSensitive(name));
      const near = nearName(plainName(declared), unmasked.map(plainName));
      const found = unmasked.find((name) => plainName(name) === near);
      if (found) this.#warn(rejectMessages.nearField(declared, found));
    }
  }
}

/** For bytes of no known layout. EBCDIC has its letters and digits in the upper half. */
function pageOf(raw: string | Uint8Array) {
  const high = typeof raw === 'string' ? 0 : raw.filter((byte) => byte > 0x7f || byte === 0x40).length;
  return codePage(high * 2 > raw.length ? '037' : 'ascii');
}

function fieldsInJson(text: string): object | undefined {
  try {
    return text.trimStart().startsWith('{') ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
