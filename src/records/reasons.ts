/** The causes that the messages about fields and frames are put together from. */

const noBranch = (value: string, known: readonly string[]) =>
  `the type value ${JSON.stringify(value)} has no branch. There are branches for ${known.join(', ')}; * takes all others.`;

export const recordReasons = {
  invalid: (picture: string, likelyPage: string | undefined) =>
    `not a valid ${picture}.${likelyPage ? ` These look like digits in codepage ${likelyPage}.` : ''}`,
  blank: (picture: string) => `blank, which is not a valid ${picture}.`,
  beyondEnd: (length: number, needed: number) =>
    `the record has only ${length} bytes, and the field ends at ${needed}.`,
  count: (value: string, table = 'FILLER', max = 0) =>
    `the count is ${value}, but ${table} has room for 0 to ${max} entries.`,
  noBranch,
};

export const fieldProblems = {
  notNumber: 'it is not a number',
  notText: 'it is not text',
  inexactDouble: 'a double of that size is not exact. Give it as a string or a Decimal',
  tooPrecise: (step: string) => `the field holds multiples of ${step}. Round or truncate the value first`,
  outOfRange: (least: string, most: string) => `the field holds ${least} to ${most}`,
  floatRange: 'it is beyond the range of the format',
  tooLong: (length: number, width: number) => `it takes ${length} positions and the field has ${width}`,
  tooManyCharacters: (count: number, most: number) => `it has ${count} characters and the field holds ${most}`,
  unmappable: (character: string, page: string) => `code page ${page} has no ${JSON.stringify(character)}`,
  cannotHold: (picture: string, value: string, problem: string) => `${picture} cannot hold ${value}: ${problem}.`,
  missing: (near: string | undefined) => `no value was given.${near ? ` Is "${near}" meant for it?` : ''}`,
  notGroup: (value: string) => `a group needs an object, not ${value}.`,
  notTable: (value: string) => `a table needs an array, not ${value}.`,
  entries: (given: number, rule: string) => `the table has ${given} entries, but ${rule}.`,
  viewsDisagree: (value: string) =>
    `it is ${value}, but another view of the same bytes says otherwise. Give one view, or make them agree.`,
  noBranch,
  otherBranch: (value: string, chosen: string | undefined, given: readonly string[]) =>
    `the type value ${JSON.stringify(value)} selects ${chosen ?? 'no view'}, but the record has ${given.join(' and ') || 'none'}.`,
};

export const formatAdvice = {
  rdw: (chosen: string, likelier: string) =>
    `its record descriptors do not follow one another as rdw "${chosen}", but do as "${likelier}". Use --rdw ${likelier}, or the property rdw.`,
  ascii: (hasLines: boolean) =>
    `it is ASCII text, and the default code page is EBCDIC. Set ${hasLines ? 'recfm to text' : 'codepage to ascii'}.`,
  ebcdic: 'it is EBCDIC text, and the default for lines is ASCII. Set codepage, as to 1047 or 037.',
  utf8: (record: number) =>
    `record ${record} is UTF-8, and the default for lines is Latin-1. If its fields are measured in bytes, set codepage to utf-8; ` +
    'if in characters, save it as Latin-1.',
  utf16: 'it is UTF-16, in which fields are not where the copybook puts them. Save it as Latin-1 or UTF-8.',
  carriageReturns:
    'its lines end in a carriage return alone, with no line feed of this code page. Check the code page, or save it with LF or CRLF.',
  lines: 'a line end follows each record. Use --recfm text, or the property recfm.',
  descriptors: (rdw: string) =>
    `it has record descriptors, and the default is fixed records. Use --recfm V --rdw ${rdw}, or those properties.`,
  variable: (rdw: string) => ` The file starts with record descriptors: try --recfm V --rdw ${rdw}.`,
};

export const frameFaults = {
  record: (rdw: string) => `is not a record descriptor of the kind "${rdw}"`,
  block: (rdw: string) => `is not a block descriptor of the kind "${rdw}"`,
  overrun: (left: number) => `gives a record longer than the ${left} bytes left in its block`,
  unfinished: 'starts a record before the last segment of the one before it',
  unbegun: 'continues a spanned record that was never begun',
};
