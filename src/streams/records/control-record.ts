import type { ArtifactContext } from '../../job/context.js';
import type { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { loadCopybook } from '../../records/copybook/copybook.js';
import { Decimal } from '../../records/decimal.js';
import { type RecordFormat, recordFormat } from '../../records/record-format.js';
import { plainText } from '../columns/item-values.js';
import { type Claim, figureOf, parseTotal, type Total, type Totals } from '../files/control-totals.js';
import { NO_TOTALS } from '../files/envelope.js';
import type { ControlKind } from '../files/formats.js';
import { keysOf, type LoadedOptions, valueAt } from './record-settings.js';

const NUMBER = /^[-+]?\d{1,100}(\.\d{1,100})?$/;

interface Assignment {
  readonly name: string;
  readonly keys: readonly string[];
  readonly value: string | Total;
}

/** A header or trailer record such as `KIND=T, RECORDS={count}`: values for writers and conditions for readers. */
export class ControlRecord {
  readonly #kind: ControlKind;
  readonly #options: LoadedOptions;
  readonly #assignments: readonly Assignment[];

  static from(context: ArtifactContext, settings: Settings, kind: ControlKind, data: LoadedOptions, length: number) {
    const property = `${kind}Record`;
    const [file, layout] = [settings.optional(`${kind}Copybook`), settings.optional(`${kind}Layout`)];
    const text = (file ?? layout) ? settings.required(property) : settings.optional(property);
    if (text === undefined) return undefined;
    if (data.recfm === 'unframed') throw settings.invalid('recfm', `a framed format in a file with a ${kind} record`);

    const copybook = file ? loadCopybook(context.resourcePath(file), data) : data.copybook;
    const lrecl = data.recfm === 'text' ? undefined : length;
    const options = (file ?? layout) ? { ...data, copybook, record: layout, typeFields: undefined, lrecl } : data;
    const entries = text.trim() === '*' ? [] : text.split(/,(?=\s*[\w.-]+\s*=)/);
    const assignments = entries.map((entry) => {
      const [, name, literal = ''] = /^\s*([\w.-]+)\s*=(.*)$/s.exec(entry) ?? [];
      const inBraces = /^\{(.*)\}$/.exec(literal.trim())?.[1];
      const value = inBraces === undefined ? literal.trim() : parseTotal(inBraces);
      if (name && value !== undefined) return { name, keys: keysOf(options, name), value };
      throw settings.invalid(property, 'a list such as KIND=T, RECORDS={count}, TOTAL={sum(AMOUNT)}');
    });
    return new ControlRecord(kind, options, assignments);
  }

  private constructor(kind: ControlKind, options: LoadedOptions, assignments: readonly Assignment[]) {
    this.#kind = kind;
    this.#options = options;
    this.#assignments = assignments;
  }

  get totals(): Total[] {
    return this.#assignments.flatMap(({ value }) => (typeof value === 'string' ? [] : [value]));
  }

  /** With totals of nothing, and blanks in the fields that the job does not name. */
  placeholder(): Buffer {
    const format = this.#lenientFormat();
    return format.encode(this.#assigned(format.decode(Buffer.alloc(format.length, format.codePage.space)), NO_TOTALS));
  }

  encode(totals: Totals): Buffer {
    return recordFormat(this.#options).encode(this.#assigned({}, totals));
  }

  #lenientFormat(): RecordFormat {
    return recordFormat({ ...this.#options, lenient: true, pad: true, onWarning() {} });
  }

  #assigned(record: Record<string, unknown>, totals: Totals): object {
    for (const { keys, value } of this.#assignments) {
      let group = record;
      for (const key of keys.slice(0, -1)) {
        if (!Object.hasOwn(group, key)) group[key] = {};
        group = group[key] as Record<string, unknown>;
      }
      group[keys.at(-1) as string] = typeof value === 'string' ? value : figureOf(value, totals).toString();
    }
    return record;
  }

  /** Only the fields that the job names have to be readable. */
  claimsOf(bytes: Uint8Array, place: string): Claim[] {
    if (this.#assignments.length === 0) return [];
    const format = this.#lenientFormat();
    const record = format.decode(bytes, 0, Math.min(bytes.length, format.length));
    return this.#assignments.flatMap(({ name, keys, value }) => {
      const field = valueAt(record, keys);
      const found = plainText(field)?.trim() ?? '';
      if (typeof value !== 'string' && NUMBER.test(found)) return [{ total: value, value: Decimal.from(found) }];
      if (typeof value === 'string' && (found === value || isSameNumber(field, value))) return [];
      const expected = `${name}=${typeof value === 'string' ? value : 'a number'}`;
      throw new FileError(fileMessages.controlDiffers(place, this.#kind, `${name}=${found}`, expected));
    });
  }
}

function isSameNumber(field: unknown, text: string): boolean {
  return (
    (typeof field === 'number' || field instanceof Decimal) && NUMBER.test(text) && Decimal.from(field).equals(text)
  );
}
