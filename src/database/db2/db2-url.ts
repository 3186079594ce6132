import { unescape as unescapeUrl } from 'node:querystring';
import { databaseMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';

/** Db2's own connection keywords. Any other is refused, since the driver ignores a misspelt `Security` in silence. */
const KEYWORDS = [
  'Authentication',
  'ConnectTimeout',
  'CurrentSchema',
  'CurrentSQLID',
  'ReceiveTimeout',
  'Security',
  'SSLClientHostnameValidation',
  'SSLClientKeystash',
  'SSLClientKeystoredb',
  'SSLClientLabel',
  'SSLServerCertificate',
];

const URL_PARTS = /^db2:\/\/(?:([^:/?#]*)(?::([^/?#]*))?@)?(\[[^\]]*\]|[^:/?#@]*)(?::(\d+))?\/([^/?#@]+)(?:\?(.*))?$/i;

export interface Db2Target {
  readonly identity: string;
  /** Holds the password. */
  readonly connectionString: string;
}

function keywordsIn(query: string): Record<string, string> {
  const pairs = Array.from(new URLSearchParams(query), ([name, value]) => {
    const keyword = KEYWORDS.find((known) => known.toLowerCase() === name.toLowerCase());
    if (!keyword) throw new InvalidInputError(databaseMessages.db2Keyword(name, didYouMean(name, KEYWORDS), KEYWORDS));
    return [keyword, value];
  });
  const keywords = Object.fromEntries(pairs);
  if (!Object.keys(keywords).some((name) => /^(Security|SSL)/.test(name))) return keywords;
  if (keywords.Security?.toUpperCase() !== 'SSL') throw new InvalidInputError(databaseMessages.db2NeedsSsl());
  return { SSLClientHostnameValidation: 'Basic', ...keywords, Security: 'SSL' };
}

function pair(name: string, value: string): string {
  if (!/[;\0]|^\{/.test(value)) return `${name}=${value};`;
  if (name === 'PWD' && !/[}\0]/.test(value)) return `${name}={${value}};`;
  throw new InvalidInputError(databaseMessages.db2Semicolon(name));
}

/** With no host, it attaches to a local subsystem or a catalogued database. Undefined if the URL is malformed. */
export function db2Target(url: string): Db2Target | undefined {
  const match = URL_PARTS.exec(url);
  if (!match || /%(?![\da-f]{2})/i.test(url)) return undefined;
  const [UID, PWD, host = '', port, database = ''] = match.slice(1, 6).map((part = '') => unescapeUrl(part));
  const keywords = keywordsIn(match[6] ?? '');
  const PORT = port || '50000';
  const place = host
    ? { DATABASE: database, HOSTNAME: host.replace(/^\[|\]$/g, ''), PORT, PROTOCOL: 'TCPIP' }
    : { DSN: database };
  const pairs = Object.entries({ ...place, UID, PWD, ...keywords });

  // Each schema has checkpoint tables of its own, and a user's is named after the user.
  const schema = keywords.CurrentSchema ?? keywords.CurrentSQLID ?? UID?.toUpperCase();
  const server = host && `${host.toLowerCase().replace(/^(127\.0\.0\.1|\[::1\])$/, 'localhost')}:${Number(PORT)}`;
  return {
    identity: `db2://${server}/${database.toUpperCase()}${schema ? `?CurrentSchema=${schema}` : ''}`,
    connectionString: pairs.map(([name, value]) => (value ? pair(name, value) : '')).join(''),
  };
}
