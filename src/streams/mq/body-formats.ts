// How a message's body becomes an item, and an item a body.
import type { ArtifactContext } from '../../job/context.js';
import type { RecordForm } from '../../job/record-form.js';
import type { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, BatchError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { MQENC } from '../../messaging/mq/constants.js';
import { UTF8 } from '../../messaging/mq/limits.js';
import type { Content } from '../../messaging/mq/rfh2.js';
import { RECORD_SETTING_NAMES } from '../../records/options.js';
import { recordFormat } from '../../records/record-format.js';
import { hasFields, plainText } from '../columns/item-values.js';
import { exactJson, parseExactJson } from '../json-lines/exact-json.js';
import { JSON_TYPE_PROPERTIES, JsonTypes } from '../json-lines/json-types.js';
import { loadedOptions } from '../records/record-settings.js';
import { spansIn } from '../records/record-spans.js';
import { encodingOf } from './character-sets.js';
import { bodyFaults } from './reasons.js';

const MAX_WARNINGS = 100;
const ASCII = 819;

/** A message needs no framing. */
const RECORD_PROPERTIES = RECORD_SETTING_NAMES.filter((name) => !/^(recfm|rdw|bdw|blksize|lineEnd)$/.test(name));
const PROPERTIES_BY_FORMAT = { text: [], json: JSON_TYPE_PROPERTIES, record: RECORD_PROPERTIES, bytes: [] };
type FormatName = keyof typeof PROPERTIES_BY_FORMAT;

/** Which message of the step it is. */
export interface MessagePlace {
  readonly number: number;
  readonly text: string;
}

export interface BodyFormat {
  decode(body: Content, place: MessagePlace): unknown;
  encode(item: unknown, number: number): Content;
  /** What a reject keeps. */
  raw(body: Content): string | Buffer;
  readonly form?: RecordForm;
}

export function formatOf(settings: Settings): FormatName {
  const names = Object.keys(PROPERTIES_BY_FORMAT) as FormatName[];
  return settings.choice('format', names) ?? (settings.optional('copybook') ? 'record' : 'text');
}

export function formatProperties(format: FormatName, direction: 'read' | 'write'): string[] {
  return ['format', 'ccsid', ...(format === 'json' && direction === 'write' ? [] : PROPERTIES_BY_FORMAT[format])];
}

export function bodyFormat(context: ArtifactContext, settings: Settings, queue: string): BodyFormat {
  const format = formatOf(settings);
  const ccsid = settings.integer('ccsid', 1);
  if (ccsid !== undefined && !encodingOf(ccsid))
    throw settings.invalid('ccsid', 'a known CCSID, such as 1208, 819 or 1047');
  if (format === 'record') return recordBodies(context, settings, queue, ccsid);
  if (format === 'bytes') return byteBodies(queue, ccsid);
  const texts = textBodies(queue, ccsid);
  return format === 'text' ? texts : jsonBodies(texts, new JsonTypes(settings, context.log), queue);
}

const wrongItem = (queue: string, expected: string, item: unknown) =>
  new BatchError(fileMessages.wrongItem('mqWriter', queue, expected, item));

/** With no MQ format, no channel converts it. */
const binary = (data: Buffer, ccsid: number): Content => ({ format: '', encoding: MQENC.NORMAL, ccsid, data });

function byteBodies(queue: string, ccsid = UTF8): BodyFormat {
  return {
    // Copies, since a reject and the outbox must not change with the item.
    decode: ({ data }) => Buffer.from(data),
    encode(item) {
      if (!(item instanceof Uint8Array)) throw wrongItem(queue, 'bytes', item);
      return binary(Buffer.from(item), ccsid);
    },
    raw: ({ data }) => data,
  };
}

/** Undefined if it is not text in that character set. */
export function textIn(body: Content, ccsid = body.ccsid): string | undefined {
  return encodingOf(ccsid, body.encoding)?.decode(body.data);
}

function textBodies(queue: string, declared: number | undefined): BodyFormat {
  return {
    decode(body, place) {
      const ccsid = declared ?? body.ccsid;
      const text = textIn(body, ccsid);
      if (text !== undefined) return text;
      const fault = encodingOf(ccsid) ? bodyFaults.notText(ccsid) : bodyFaults.unknownCcsid(ccsid);
      throw new BadRecordError(fileMessages.badRecord(place.text, fault));
    },
    encode(item) {
      const ccsid = declared ?? UTF8;
      const text = plainText(item);
      if (text === undefined) throw wrongItem(queue, 'text', item);
      const bytes = encodingOf(ccsid)?.encode(text);
      if (!bytes) throw new BadRecordError(fileMessages.unwritable(queue, bodyFaults.lacksCharacter(ccsid)));
      return { ...binary(Buffer.from(bytes), ccsid), format: 'MQSTR' };
    },
    raw: (body) => textIn(body, declared) ?? body.data,
  };
}

function jsonBodies(texts: BodyFormat, types: JsonTypes, queue: string): BodyFormat {
  function parse(text: string, place: string): unknown {
    try {
      return parseExactJson(text.replace(/^\ufeff/, ''));
    } catch (error) {
      throw new BadRecordError(fileMessages.badRecord(place, bodyFaults.notJson((error as Error).message)));
    }
  }

  function jsonOf(item: unknown): string {
    if (item == null || typeof item === 'function' || typeof item === 'symbol')
      throw wrongItem(queue, 'JSON values other than null', item);
    try {
      return exactJson(item);
    } catch (cause) {
      throw new BadRecordError(fileMessages.unwritable(queue, (cause as Error).message), { cause });
    }
  }

  return {
    decode(body, place) {
      const item = parse(texts.decode(body, place) as string, place.text);
      if (item === null) throw new BadRecordError(fileMessages.badRecord(place.text, bodyFaults.isNull()));
      return types.apply(item, () => place.text);
    },
    encode: (item, number) => texts.encode(jsonOf(item), number),
    raw: texts.raw,
  };
}

function recordBodies(context: ArtifactContext, settings: Settings, queue: string, declared?: number): BodyFormat {
  let warnings = 0;
  function onWarning(warning: Message): void {
    if (++warnings <= MAX_WARNINGS) context.log.warn(formatMessage(warning));
    if (warnings === MAX_WARNINGS) context.log.warn(formatMessage(fileMessages.enoughWarnings(queue, MAX_WARNINGS)));
  }
  const options = loadedOptions(settings, context);
  const format = recordFormat({ ...options, recfm: options.lrecl ? 'F' : 'unframed', onWarning });
  const { name } = format.codePage;
  const ccsid = declared ?? (Number(name) || (name === 'utf-8' ? UTF8 : ASCII));
  return {
    decode: ({ data }, { number }) => format.decode(data, 0, data.length, { file: queue, number }),
    encode(item, number) {
      if (!hasFields(item)) throw wrongItem(queue, 'records', item);
      return binary(format.encode(item, { file: queue, number }), ccsid);
    },
    raw: ({ data }) => data,
    form: {
      page: format.codePage,
      spansOf: (_raw, isWanted) => spansIn(options.copybook.layout(options.record), isWanted),
      // Messages can differ in length, so a file of them needs descriptors.
      envelope: () => ({ descriptors: { rdw: 'zos', bdw: false, spanned: false } }),
    },
  };
}
