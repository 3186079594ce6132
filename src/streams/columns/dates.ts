import { codeAt } from '../../records/code-at.js';
import { UnreadableValue } from './unreadable-value.js';

export type DateOrder = 'dmy' | 'mdy' | null;

const DASH = 0x2d;
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?[-, /]{0,2}(\d{4})$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[- ](\d\d?)(?:st|nd|rd|th)?[-, ]{1,2}(\d{4})$/i;
/** Spreadsheets and databases add this to a date. */
const MIDNIGHT = /[ T]0?0:00(?::00(?:\.0+)?)?Z?$| 12:00(?::00)?\sAM$/;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const EXPECTED = 'a date with a four-digit year, such as 2024-01-31 (format a spreadsheet column as dates)';

function isInCalendar(year: number, month: number, day: number): boolean {
  const isLeapDay = month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeapDay || (day >= 1 && day <= (DAYS_IN_MONTH[month - 1] ?? 0));
}

function isoDate(year = '', month = '', day = ''): string | undefined {
  if (!isInCalendar(Number(year), Number(month), Number(day))) return undefined;
  return `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
}

function monthNamed(name = ''): string {
  return `${MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1}`;
}

/** The order that a value proves its file to use, if it does. */
export function orderShownBy(text: string): 'dmy' | 'mdy' | undefined {
  const [, first, , second, year] = YEAR_LAST.exec(text.replace(MIDNIGHT, '')) ?? [];
  const [dayFirst, monthFirst] = [isoDate(year, second, first), isoDate(year, first, second)];
  if (dayFirst && monthFirst) return undefined;
  return dayFirst ? 'dmy' : monthFirst ? 'mdy' : undefined;
}

function readYearLast([text, first, separator, second, year]: RegExpExecArray, order: DateOrder): string | undefined {
  const [dayFirst, monthFirst] = [isoDate(year, second, first), isoDate(year, first, second)];
  if (order) {
    const date = order === 'dmy' ? dayFirst : monthFirst;
    if (date || !(dayFirst ?? monthFirst)) return date;
    throw new UnreadableValue(text, `a date with the ${order === 'dmy' ? 'day' : 'month'} first`);
  }
  // Nobody who writes dots puts the month first.
  if (!dayFirst || !monthFirst || dayFirst === monthFirst || separator === '.') return dayFirst ?? monthFirst;
  throw new UnreadableValue(text, `as ${dayFirst} or as ${monthFirst}`, 'dateOrder to "dmy" or "mdy"');
}

function readSpelled(text: string, order: DateOrder): string | undefined {
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return isoDate(yearFirst[1], yearFirst[3] ?? yearFirst[5], yearFirst[4] ?? yearFirst[6]);
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) return readYearLast(yearLast, order);
  const dayThenName = DAY_THEN_NAME.exec(text);
  if (dayThenName) return isoDate(dayThenName[3], monthNamed(dayThenName[2]), dayThenName[1]);
  const nameThenDay = NAME_THEN_DAY.exec(text);
  return nameThenDay ? isoDate(nameThenDay[3], monthNamed(nameThenDay[1]), nameThenDay[2]) : undefined;
}

/** Negative, and far enough so to spoil a year, unless both are digits. */
function twoDigits(text: string, index: number): number {
  const tens = codeAt(text, index) - 0x30;
  const units = codeAt(text, index + 1) - 0x30;
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? tens * 10 + units : -10_000;
}

function isIsoDate(text: string): boolean {
  if (text.length !== 10 || codeAt(text, 4) !== DASH || codeAt(text, 7) !== DASH) return false;
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  return year >= 0 && isInCalendar(year, twoDigits(text, 5), twoDigits(text, 8));
}

/** Gives `YYYY-MM-DD`. A day is text and not a `Date`, which would move with the time zone. */
export function parseDate(text: string, { dateOrder }: { readonly dateOrder: DateOrder }): string {
  if (isIsoDate(text)) return text;
  const date = readSpelled(text.replace(MIDNIGHT, '').replaceAll('\u00a0', ' '), dateOrder);
  if (date === undefined) throw new UnreadableValue(text, EXPECTED);
  return date;
}
