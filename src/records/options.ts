import { delimiter } from 'node:path';
import { settingMessages } from '../messages/catalogue/settings.js';
import { InvalidInputError } from '../messages/errors.js';
import type { Message } from '../messages/message.js';
import { didYouMean } from '../messages/near-name.js';
import type { Copybook } from './copybook/copybook.js';

interface Setting {
  readonly takes: 'text' | 'switch' | 'number' | readonly string[];
  readonly about: string;
}

/** The one list behind the command's flags, the streams' properties and the library's options. */
export const RECORD_SETTINGS = {
  copybook: { takes: 'text', about: 'the copybook file' },
  copyPath: { takes: 'text', about: `folders to search for COPY members, separated by "${delimiter}"` },
  record: { takes: 'text', about: 'the 01 item to use, if there are several' },
  decimalPoint: { takes: ['period', 'comma'], about: 'comma for DECIMAL-POINT IS COMMA' },
  typeField: { takes: 'text', about: 'the field that says which REDEFINES applies; several are separated by ";"' },
  branches: { takes: 'text', about: 'what each value of the type field selects: C=COMPANY,P=PERSON,*=OTHER' },
  lenient: { takes: 'switch', about: 'give null and a warning for a bad field' },
  codepage: { takes: 'text', about: '037 (default), 1047, 1140 or another EBCDIC page, ascii or utf-8' },
  newline: { takes: ['15', '25'], about: 'the EBCDIC byte for a line feed' },
  recfm: { takes: ['F', 'FB', 'V', 'VB', 'VS', 'VBS', 'text', 'unframed'], about: 'the record format (default F)' },
  lrecl: { takes: 'number', about: "the length of fixed records, if not the layout's" },
  rdw: { takes: ['zos', 'exclusive', 'little-endian-exclusive'], about: 'how a record descriptor gives the length' },
  bdw: { takes: ['true', 'false'], about: 'whether there are block descriptors (detected when reading)' },
  blksize: { takes: 'number', about: 'the largest block to write (default 27998)' },
  lineEnd: { takes: ['lf', 'crlf'], about: 'what to end text lines with' },
  pad: { takes: ['true', 'false'], about: 'read short records as if filled with spaces (default for text)' },
  odo: { takes: ['sliding', 'reserved'], about: 'whether OCCURS DEPENDING ON moves later fields up (default) or not' },
  float: { takes: ['hex', 'ieee'], about: 'the format of COMP-1 and COMP-2 (default hex in EBCDIC, else ieee)' },
  byteOrder: { takes: ['big-endian', 'little-endian'], about: 'the byte order of COMP-5 and IEEE floating point' },
  overpunch: { takes: ['translated', 'native'], about: 'write ASCII signs as {A-I and }J-R (default), or 0-9 and p-y' },
} as const satisfies Record<string, Setting>;

export const RECORD_SETTING_NAMES: readonly string[] = Object.keys(RECORD_SETTINGS);

type Choice<Name extends keyof typeof RECORD_SETTINGS> = (typeof RECORD_SETTINGS)[Name]['takes'][number];

export interface RecordOptions {
  /** A path, or what `parseCopybook` or `loadCopybook` gave. */
  readonly copybook: string | Copybook;
  readonly copyPath?: readonly string[];
  readonly record?: string;
  readonly decimalPoint?: Choice<'decimalPoint'>;
  /** For each type field, the item that each of its values selects: `{ KIND: { C: 'COMPANY', '*': 'OTHER' } }`. */
  readonly typeFields?: Readonly<Record<string, Readonly<Record<string, string>>>>;
  readonly lenient?: boolean;
  readonly codepage?: string | number;
  readonly newline?: Choice<'newline'>;
  readonly recfm?: Choice<'recfm'>;
  readonly lrecl?: number;
  readonly rdw?: Choice<'rdw'>;
  readonly bdw?: boolean;
  readonly blksize?: number;
  readonly lineEnd?: Choice<'lineEnd'>;
  readonly pad?: boolean;
  readonly odo?: Choice<'odo'>;
  readonly float?: Choice<'float'>;
  readonly byteOrder?: Choice<'byteOrder'>;
  readonly overpunch?: Choice<'overpunch'>;
  /** Hears of each field that became null. The default is `process.emitWarning`. */
  readonly onWarning?: (warning: Message) => void;
}

/** The part of a job's `Settings` that is used here. */
export interface SettingsSource {
  optional(name: string): string | undefined;
  required(name: string): string;
  boolean(name: string): boolean | undefined;
  integer(name: string, minimum: number): number | undefined;
  choice(name: string, choices: readonly string[]): string | undefined;
  invalid(name: string, expected: string): Error;
}

/** Options from text settings. Other names are left for the caller to allow or refuse. */
export function recordOptionsFrom(settings: SettingsSource): RecordOptions {
  const read = (name: string, { takes }: Setting) => {
    if (takes === 'text') return settings.optional(name);
    if (takes === 'number') return settings.integer(name, 1);
    return takes === 'switch' || takes.includes('true') ? settings.boolean(name) : settings.choice(name, takes);
  };
  const { typeField: _field, branches: _branches, ...plain } = RECORD_SETTINGS;
  return {
    ...Object.fromEntries(Object.entries(plain).map(([name, setting]) => [name, read(name, setting)])),
    copybook: settings.required('copybook'),
    copyPath: settings.optional('copyPath')?.split(delimiter),
    typeFields: typeFieldsFrom(settings),
  };
}

function typeFieldsFrom(settings: SettingsSource): RecordOptions['typeFields'] {
  if (settings.optional('typeField') === undefined && settings.optional('branches') === undefined) return undefined;
  const fields = settings.required('typeField').split(';');
  const lists = settings.required('branches').split(';');
  if (lists.length !== fields.length)
    throw settings.invalid('branches', 'one list for each type field, separated by ";"');
  const pairsOf = (list = '') => {
    const pairs = list.split(',').map((pair) =>
      /^(.*)=([^=]*)$/s
        .exec(pair)
        ?.slice(1)
        .map((side) => side.trim()),
    );
    if (pairs.includes(undefined) || new Set(pairs.map((pair) => pair?.[0])).size < pairs.length) {
      throw settings.invalid('branches', 'a list of VALUE=ITEM with each value once, such as C=COMPANY,P=PERSON');
    }
    return Object.fromEntries(pairs as string[][]);
  };
  return Object.fromEntries(fields.map((field, index) => [field.trim(), pairsOf(lists[index])]));
}

/** For callers with no type checker, since a misspelt option would otherwise misread data in silence. */
export function checkOptions(options: RecordOptions): void {
  const owner = 'recordFormat';
  const names = [
    ...RECORD_SETTING_NAMES.filter((name) => !/^(typeField|branches)$/.test(name)),
    'typeFields',
    'onWarning',
  ];
  if (!options.copybook)
    throw new InvalidInputError(settingMessages.invalid(owner, 'copybook', '', 'a path or a parsed copybook'));
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name))
      throw new InvalidInputError(settingMessages.unknown(owner, name, didYouMean(name, names), names));
    const takes = (RECORD_SETTINGS as Record<string, Setting>)[name]?.takes ?? 'text';
    if (value === undefined || takes === 'text') continue;
    const expected = expectationOf(takes, value);
    if (expected) throw new InvalidInputError(settingMessages.invalid(owner, name, `${value}`, expected));
  }
}

function expectationOf(takes: Exclude<Setting['takes'], 'text'>, value: unknown): string | undefined {
  if (takes === 'number') return Number.isInteger(value) && Number(value) > 0 ? undefined : 'a whole number, 1 or more';
  if (takes === 'switch' || takes.includes('true')) return typeof value === 'boolean' ? undefined : 'a boolean';
  return takes.includes(value as string) ? undefined : `one of the strings ${takes.join(', ')}`;
}
