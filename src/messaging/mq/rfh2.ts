// The MQRFH2 header, in which JMS programs keep a message's properties. Message handles cannot take its place:
// ibmmq sets no long or double through them.
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { BatchError } from '../../messages/errors.js';
import type { PropertyValue } from '../broker.js';
import { MQENC } from './constants.js';
import { UTF8 } from './limits.js';
import { mqRules } from './reasons.js';

const RFH2_FORMAT = 'MQHRF2';
const FIXED_LENGTH = 36;
const INHERITED_CCSID = -2;

/** Bytes, and what they are. */
export interface Content {
  readonly format: string;
  readonly encoding: number;
  readonly ccsid: number;
  readonly data: Buffer;
}

const isLittleEndian = (encoding: number) => (encoding & MQENC.INTEGER_MASK) === MQENC.INTEGER_REVERSED;

/** Puts a header that holds `folders` in front of `body`. */
export function wrap(folders: readonly string[], body: Content, encoding: number = MQENC.NORMAL): Content {
  const int = (value: number) => {
    const bytes = Buffer.alloc(4);
    bytes[isLittleEndian(encoding) ? 'writeInt32LE' : 'writeInt32BE'](value);
    return bytes;
  };
  const variable = folders.flatMap((folder) => {
    const padded = Buffer.alloc(Math.ceil(Buffer.byteLength(folder) / 4) * 4, ' ');
    padded.write(folder);
    return [int(padded.length), padded];
  });
  const length = variable.reduce((sum, part) => sum + part.length, FIXED_LENGTH);
  const describesBody = [int(body.encoding), int(body.ccsid), Buffer.from(body.format.padEnd(8), 'latin1')];
  const fixed = [Buffer.from('RFH '), int(2), int(length), ...describesBody, int(0), int(UTF8)];
  return { format: RFH2_FORMAT, encoding, ccsid: UTF8, data: Buffer.concat([...fixed, ...variable, body.data]) };
}

/** Takes off every header at the front. */
export function unwrap(content: Content): { folders: string[]; body: Content } {
  const damaged = () => new BatchError(messagingMessages.unreadable(mqRules.badHeader()));
  const folders: string[] = [];
  let body = content;
  while (body.format === RFH2_FORMAT) {
    const { data, encoding, ccsid } = body;
    const int = (at: number) => (isLittleEndian(encoding) ? data.readInt32LE(at) : data.readInt32BE(at));
    if (data.length < FIXED_LENGTH || data.toString('latin1', 0, 4) !== 'RFH ' || int(4) !== 2) throw damaged();
    const end = int(8);
    if (end < FIXED_LENGTH || end > data.length || int(32) !== UTF8) throw damaged();
    for (let at = FIXED_LENGTH; at < end; at += 4 + int(at)) {
      if (at + 4 > end || int(at) < 0 || at + 4 + int(at) > end) throw damaged();
      folders.push(data.toString('utf8', at + 4, at + 4 + int(at)).trim());
    }
    body = {
      format: data.toString('latin1', 20, 28).replaceAll('\0', '').trim(),
      encoding: int(12),
      ccsid: int(16) === INHERITED_CCSID ? ccsid : int(16),
      data: data.subarray(end),
    };
  }
  return { folders, body };
}

// A folder only looks like XML: its names may hold `$` and its values any character, so no XML parser reads it.
const LEAF = /<([^\s<>/]+)(\s[^<>]*)?>([^<]*)<\/\1>/g;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\0': '&#x0;' };

const fitsInt = (value: number) => (value | 0) === value;

function element(name: string, value: PropertyValue): string {
  const typed = (type: string, text: unknown) => `<${name} dt="${type}">${text}</${name}>`;
  if (typeof value === 'boolean') return typed('boolean', Number(value));
  if (typeof value === 'bigint') return typed('i8', value);
  if (typeof value === 'number') return typed(fitsInt(value) ? 'i4' : Number.isSafeInteger(value) ? 'i8' : 'r8', value);
  return `<${name}>${value.replace(/[&<>\0]/g, (character) => ESCAPES[character] ?? character)}</${name}>`;
}

/** Fields with no value are left out. */
export function folder(name: string, fields: Readonly<Record<string, PropertyValue | undefined>>): string {
  const elements = Object.entries(fields).map(([field, value]) => (value === undefined ? '' : element(field, value)));
  return `<${name}>${elements.join('')}</${name}>`;
}

function typedValue(type: string, text: string): PropertyValue {
  if (type === 'boolean') return /^\s*(1|true)\s*$/i.test(text);
  if (type === 'i8' && /^\s*[+-]?\d{1,19}\s*$/.test(text)) return BigInt(text);
  if (/^(i[124]|int|r[48])$/.test(type)) return Number(text);
  return text.replace(/&(#x[\da-fA-F]{1,5}|#\d{1,6}|[a-z]+);/g, (whole, name: string) =>
    name.startsWith('#') ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES.get(name) ?? whole),
  );
}

/** The fields of every folder called `name`. */
export function fieldsOf(folders: readonly string[], name: string): Record<string, PropertyValue> {
  const fields = folders
    .filter((text) => /^<([^\s>]+)/.exec(text)?.[1] === name)
    .flatMap((text) => [...text.slice(1).matchAll(LEAF)])
    .filter(([, , attributes = '']) => !/xsi:nil=.true/.test(attributes))
    .map(([, field, attributes = '', text = '']) => [
      field,
      typedValue(/\bdt=.([\w.]+)/.exec(attributes)?.[1] ?? '', text),
    ]);
  return Object.fromEntries(fields);
}
