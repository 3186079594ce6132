import { type CodePage, codePage } from '../code-pages.js';
import type { TextType } from '../copybook/model.js';
import { Decimal } from '../decimal.js';
import { fieldProblems } from '../reasons.js';
import type { FieldCodec } from './field-codec.js';

function toText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (value === null) return '';
  return value instanceof Decimal || typeof value === 'bigint' || Number.isFinite(value) ? `${value}` : undefined;
}

/** Takes off the spaces that pad the field, and no other white space. */
function unpad(text: string, justified: boolean): string {
  let [start, end] = [0, text.length];
  if (justified) while (text.charCodeAt(start) === 0x20) start++;
  else while (end > 0 && text.charCodeAt(end - 1) === 0x20) end--;
  return text.slice(start, end);
}

export function textCodec(type: TextType, size: number, recordPage: CodePage): FieldCodec {
  const { national, justified, utf8Characters } = type;
  const page = utf8Characters ? codePage('utf-8') : recordPage;
  const width = national ? size / 2 : size;
  const extension = national ? undefined : page.extension;
  const codec: FieldCodec = {
    read(bytes, at) {
      if (national) return unpad(Buffer.copyBytesFrom(bytes, at, size).swap16().toString('utf16le'), justified);
      const latin1 = unpad(page.readLatin1(bytes, at, at + size), justified);
      return extension ? extension.widen(latin1) : latin1;
    },
    write(bytes, at, value) {
      const given = toText(value);
      if (given === undefined) return fieldProblems.notText;
      if (utf8Characters) {
        const { length } = [...unpad(given, justified)];
        if (length > utf8Characters) return fieldProblems.tooManyCharacters(length, utf8Characters);
      }
      let text = extension ? extension.narrow(given) : given;
      if (text.length > width) text = unpad(text, justified);
      if (text.length > width) return composed(bytes, at, given, fieldProblems.tooLong(text.length, width));
      if (national) {
        bytes.set(Buffer.from(justified ? text.padStart(width) : text.padEnd(width), 'utf16le').swap16(), at);
        return undefined;
      }
      const { space } = page;
      const padding = justified ? at : at + text.length;
      for (let n = width - text.length - 1; n >= 0; n--) bytes[padding + n] = space;
      if (page.writeLatin1(text, bytes, justified ? at + width - text.length : at)) return undefined;
      return composed(bytes, at, given, fieldProblems.unmappable(page.firstUnmappable(given), page.name));
    },
    same(value, old) {
      const text = toText(value);
      return text !== undefined && unpad(text, justified) === old;
    },
  };

  /** Macs keep an accent apart from its letter, where code pages have only the two in one. */
  function composed(bytes: Buffer, at: number, text: string, problem: string): string | undefined {
    return text.normalize() === text ? problem : codec.write(bytes, at, text.normalize());
  }

  return codec;
}
