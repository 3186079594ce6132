import { message } from '../message.js';

export const decimalMessages = {
  notDecimal: message(
    'ZBT1001E',
    (shown: string) =>
      `${shown} is not a decimal number. Write digits with an optional sign and point, as in -1234.50.`,
  ),
  outOfRange: message(
    'ZBT1002E',
    (shown: string, limit: number) => `${shown} is too long for a Decimal, which is read from at most ${limit} digits.`,
  ),
  divisionByZero: message('ZBT1003E', (dividend: string) => `${dividend} cannot be divided by zero.`),
  inexact: message(
    'ZBT1004E',
    (scale: number) => `The result needs more than ${scale} decimal places, and rounding is prohibited.`,
  ),
  badScale: message(
    'ZBT1005E',
    (shown: string, limit: number) => `The number of decimal places is ${shown}, but must be from 0 to ${limit}.`,
  ),
  badRounding: message(
    'ZBT1006E',
    (shown: string, known: readonly string[]) => `${shown} is not a rounding mode. There are: ${known.join(', ')}.`,
  ),
  implicitNumber: message(
    'ZBT1007E',
    (value: string) =>
      `The Decimal ${value} was used with an operator such as + or <, which would lose digits. ` +
      'Use plus, minus, times, dividedBy or compare; toString() gives text and toNumber() a double.',
  ),
};

export const copybookMessages = {
  unreadable: message('ZBT1101E', (path: string, cause: string) => `The copybook ${path} cannot be read: ${cause}.`),
  empty: message(
    'ZBT1102E',
    (file: string) => `${file} describes no data. A copybook has entries such as "05 NAME PIC X(20)."`,
  ),
  unexpected: message('ZBT1103E', (where: string, expected: string, found: string | undefined, hint: string) => {
    const shown = found === undefined ? 'the end of the copybook' : JSON.stringify(found.slice(0, 60));
    return `${where}: expected ${expected}, but found ${shown}.${hint}`;
  }),
  unclosed: message(
    'ZBT1104E',
    (where: string, what: string, closer: string) => `${where}: ${what} has no closing ${closer}.`,
  ),
  invalidEntry: message(
    'ZBT1105E',
    (where: string, name: string | undefined, reason: string) =>
      `${where}: ${name ?? 'FILLER'} is not valid: ${reason}${reason.endsWith('?') ? '' : '.'}`,
  ),
  unsupported: message(
    'ZBT1106E',
    (where: string, what: string) =>
      `${where}: ${what} is not supported. Declare the item as PIC X of as many bytes: two for each double-byte character.`,
  ),
  unknownName: message(
    'ZBT1107E',
    (where: string, name: string, hint: string) => `${where}: the record has no item ${name}.${hint}`,
  ),
  noMember: message(
    'ZBT1108E',
    (where: string, member: string, folders: readonly string[]) =>
      `${where}: COPY ${member} is not in ${folders.join(' or ')}. Add its folder with --copy-path, or the property copyPath.`,
  ),
  copyCycle: message(
    'ZBT1109E',
    (where: string, chain: readonly string[]) => `${where}: a copybook copies itself: ${chain.join(' > ')}.`,
  ),
  limit: message(
    'ZBT1110E',
    (where: string, what: string, limit: number) => `${where}: the copybook is past the limit of ${limit} ${what}.`,
  ),
  noRecord: message(
    'ZBT1111E',
    (file: string, name: string, hint: string, known: readonly string[]) =>
      `${file} has no 01 item ${name}.${hint} It has: ${known.join(', ') || 'none with a name'}.`,
  ),
  badBranches: message(
    'ZBT1112E',
    (where: string, field: string, reason: string) => `${where}: the type field ${field} cannot be used: ${reason}`,
  ),
  viewNeeded: message(
    'ZBT1113E',
    (where: string, table: string | undefined) =>
      `${where}: the table ${table ?? 'FILLER'} moves the fields after it, and lies in one of several views of the same bytes. ` +
      'Choose a view with --record, or with --type-field and --branches for a field before the table.',
  ),
};

const atField = (place: string, field: string, offset: number, hex: string) =>
  `${place}, field ${field} at offset ${offset}, bytes X'${hex}'`;

export const recordMessages = {
  unknownCodePage: message(
    'ZBT1201E',
    (name: string, known: readonly string[]) => `"${name}" is not a known code page. There are: ${known.join(', ')}.`,
  ),
  unmappable: message(
    'ZBT1202E',
    (character: string, page: string) =>
      `Code page ${page} has no ${JSON.stringify(character)}. Replace it, or choose another code page.`,
  ),
  badOptions: message('ZBT1203E', (reason: string) => `The record format cannot be used: ${reason}.`),
  badField: message(
    'ZBT1204E',
    (place: string, field: string, offset: number, hex: string, reason: string) =>
      `${atField(place, field, offset, hex)}: ${reason} Check the data, the copybook and the record format.`,
  ),
  fieldIsNull: message(
    'ZBT1205W',
    (place: string, field: string, offset: number, hex: string, reason: string) =>
      `${atField(place, field, offset, hex)}: ${reason} Read on without it.`,
  ),
  noView: message(
    'ZBT1206W',
    (place: string, field: string, offset: number, hex: string) =>
      `${atField(place, field, offset, hex)}: neither this item nor any that redefines it decodes, so all are null.`,
  ),
  tooLong: message(
    'ZBT1207E',
    (place: string, length: number, most: number) =>
      `${place} has ${length} bytes, but the layout describes at most ${most}. Check the copybook, the code page and the record format.`,
  ),
  excessIgnored: message(
    'ZBT1208W',
    (place: string, length: number, most: number) =>
      `${place} has ${length} bytes, of which the layout describes only the first ${most}.`,
  ),
  cannotEncode: message(
    'ZBT1209E',
    (place: string, field: string, offset: number, reason: string) =>
      `${place}, field ${field} at offset ${offset}: ${reason}`,
  ),
  notRecord: message(
    'ZBT1210E',
    (place: string, shown: string) => `${place} must be an object with the copybook's fields, not ${shown}.`,
  ),
};

export const framingMessages = {
  truncated: message(
    'ZBT1301E',
    (place: string, found: number, needed: number, hint: string) =>
      `${place} is truncated: the file ends after ${found} of ${needed} bytes. ` +
      `Check that it was transferred whole and in binary, and that the copybook and record format are right.${hint}`,
  ),
  badDescriptor: message(
    'ZBT1302E',
    (place: string, hex: string, fault: string) =>
      `${place} has the descriptor X'${hex}', which ${fault}. The file is damaged, or recfm, rdw or bdw is wrong.`,
  ),
  wrongFormat: message(
    'ZBT1303E',
    (file: string, advice: string) => `${file} is not in the chosen record format: ${advice}`,
  ),
  endless: message(
    'ZBT1304E',
    (place: string, limit: number) =>
      `${place} does not end within the limit of ${limit} bytes. Check the record format and code page.`,
  ),
  unmeasurable: message(
    'ZBT1305E',
    (place: string, cause: string) => `${place} has no known length, so nothing after it can be read. ${cause}`,
  ),
  overfull: message(
    'ZBT1306E',
    (place: string, length: number, limit: number) =>
      `${place} takes ${length} bytes, but the record format holds ${limit}. Raise lrecl or blksize, or use recfm VBS.`,
  ),
  lineBreak: message(
    'ZBT1307E',
    (place: string, offset: number) =>
      `${place} has a line-end byte at offset ${offset}, which would split it. Remove that, or use recfm F or V.`,
  ),
};

export const recordCommandMessages = {
  noCopybook: message(
    'ZBT1401E',
    (command: string) => `Name the copybook, as in: zbatch records ${command} --copybook ACCOUNT.cpy`,
  ),
  noInput: message('ZBT1402E', () => 'Name the file to read, or pipe it to standard input.'),
  unreadable: message('ZBT1403E', (file: string, cause: string) => `Cannot read ${file}: ${cause}.`),
  unwritable: message('ZBT1404E', (file: string, cause: string) => `Cannot write ${file}: ${cause}.`),
  toTerminal: message(
    'ZBT1405E',
    () => 'These records are not text that a terminal can show. Add --output FILE, or redirect them.',
  ),
  notJson: message(
    'ZBT1406E',
    (place: string, cause: string) => `${place} cannot be read: ${cause}. Each line must be one JSON object.`,
  ),
  moreWarnings: message('ZBT1407W', (count: number) => `There were ${count} more warnings like these.`),
};
