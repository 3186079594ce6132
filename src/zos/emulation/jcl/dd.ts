import { perhaps } from '../perhaps.js';
import { fillData, type Operands, type Symbols, splitList, unquoted, withoutParentheses } from './operands.js';
import { jclFault, type Statement } from './statements.js';

export interface DataDefinition {
  readonly place: string;
  readonly data?: readonly string[];
  readonly path?: string;
  readonly dataSet?: string;
  /** As written. Those of DCB are among them. */
  readonly keywords: ReadonlyMap<string, string>;
}

const KEYWORDS =
  `AVGREC BLKSIZE COPIES DATACLAS DCB DDNAME DEST DISP DLM DSN DSNAME DSNTYPE DSORG EXPDT FILEDATA FREE HOLD
  LABEL LIKE LRECL MGMTCLAS OUTLIM OUTPUT PATH PATHDISP PATHMODE PATHOPTS RECFM RETPD SPACE SPIN STORCLAS SYMBOLS SYSOUT
  UNIT VOL VOLUME`.split(/\s+/);

export function requireKnown(keywords: Iterable<string>, known: readonly string[], place: string): void {
  const unknown = [...keywords].find((name) => !known.includes(name));
  if (unknown) throw jclFault(place, `the keyword ${unknown} is not known here${perhaps(unknown, known)}`);
}

/** With a member or a generation, if it has one. */
function isDataSetName(text: string): boolean {
  const [, name = ''] = /^([^()]{1,44})(\(([A-Z@#$][A-Z0-9@#$]{0,7}|0|[+-]\d{1,3})\))?$/.exec(text) ?? [];
  return name.split('.').every((qualifier) => /^[A-Z@#$][A-Z0-9@#$-]{0,7}$/.test(qualifier));
}

export function readDd({ place, data }: Statement, operands: Operands, exported: Symbols): DataDefinition {
  requireKnown(operands.keywords.keys(), KEYWORDS, place);
  const keywords = new Map(operands.keywords);
  for (const [name = '', value] of splitList(withoutParentheses(keywords.get('DCB') ?? ''), place).map((each) =>
    each.split('='),
  ))
    if (value) keywords.set(name, value);

  const [path, dataSet] = [keywords.get('PATH'), keywords.get('DSN') ?? keywords.get('DSNAME')].map(
    (value) => value && unquoted(value),
  );
  if (path !== undefined && !/^\/.{0,254}$/.test(path))
    throw jclFault(place, 'PATH begins with /, and has at most 255 characters');
  if (dataSet !== undefined && !isDataSetName(dataSet.replace(/^(&&|\*\.)/, '')))
    throw jclFault(place, `${dataSet} is not a data set name: at most 44 characters, in qualifiers of 1 to 8`);
  return {
    place,
    path,
    dataSet,
    keywords,
    data: keywords.has('SYMBOLS') ? data?.map((card) => fillData(card, exported)) : data,
  };
}
