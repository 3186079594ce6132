const URL_PARTS =
  /^[a-z]+:\/\/(?:([^:/?#]*)(?::[^/?#]*)?@)?(\[[^\]]*\]|[^:/?#@]*)(?::(\d*))?(?:\/([^?#@]*))?(?:\?(.*))?$/i;

/** Host, port and database, with the driver's defaults filled in. Undefined if the URL is malformed. */
export function postgresIdentity(url: string): string | undefined {
  const match = URL_PARTS.exec(url);
  if (!match) return undefined;
  const [user, host, port, name] = match.slice(1, 5).map((part = '') => decode(part));
  const query = new URLSearchParams(match[5]);
  const { PGHOST, PGPORT, PGDATABASE, PGUSER, USER } = process.env;

  const server = query.get('host') || host || PGHOST || 'localhost';
  const place = server.startsWith('/')
    ? encodeURIComponent(server)
    : server.toLowerCase().replace(/^(127\.0\.0\.1|\[?::1\]?)$/, 'localhost');
  const database = name || PGDATABASE || query.get('user') || user || PGUSER || USER;
  // Another search path means other tables, checkpoints included.
  const schema = /search_path=(\S+)/.exec(query.get('options') ?? '')?.[1];
  const suffix = schema === undefined ? '' : `?options=-csearch_path=${schema}`;
  return `postgres://${place}:${Number(query.get('port') || port || PGPORT || 5432)}/${database}${suffix}`;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
