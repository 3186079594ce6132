// The settings of Db2's JDBC driver, as a URL of ours.
import { resolve } from 'node:path';
import type { ConfigElement } from './config-element.js';
import type { ServerFolders } from './server-folders.js';

/** `db2://HOST:PORT/DATABASE` or `db2:DATABASE`, and then perhaps `:name=value;…`. */
const JDBC_URL = /^db2:(?:\/\/(\[.*?\]|[^:/]+)(?::(\d+))?\/)?([^:/]+)(?::(.*))?$/;

export function db2Url(
  written: string | undefined,
  properties: ConfigElement,
  login: ConfigElement,
  folders: ServerFolders,
): string | undefined {
  const parts = written === undefined ? [] : JDBC_URL.exec(written);
  if (!parts) return written;
  const [, writtenHost, writtenPort, writtenDatabase, tail = ''] = parts;
  const inUrl = new Map(Array.from(tail.matchAll(/(\w+)=([^;]*)/g), ([, name, value]) => [name, value]));
  const setting = (name: string) => properties.text(name) ?? inUrl.get(name);

  const database = writtenDatabase ?? properties.text('databaseName');
  if (!database) return undefined;
  const isLocal = written ? writtenHost === undefined : properties.integer('driverType', 2) === 2;
  const host = writtenHost ?? (properties.text('serverName') ?? 'localhost').replace(/^(?!\[).*:.*/, '[$&]');
  const port = writtenPort ?? properties.integer('portNumber', 1);
  const place = isLocal ? '' : `${host}${port ? `:${port}` : ''}`;

  const user = login.text('user') ?? inUrl.get('user');
  const password = login.password('password') ?? inUrl.get('password');
  const credentials = user ? `${encodeURIComponent(user)}${password ? `:${encodeURIComponent(password)}` : ''}@` : '';

  const usesTls = properties.boolean('sslConnection') ?? inUrl.get('sslConnection')?.toLowerCase() === 'true';
  const certificate = setting('sslCertLocation');
  const keywords = Object.entries({
    CurrentSchema: setting('currentSchema'),
    CurrentSQLID: setting('currentSQLID'),
    Security: usesTls && 'SSL',
    SSLServerCertificate: usesTls && certificate && resolve(folders.config, certificate),
  });
  const query = keywords.flatMap(([name, value]) => (value ? `${name}=${encodeURIComponent(value)}` : [])).join('&');
  return `db2://${credentials}${place}/${encodeURIComponent(database)}${query && `?${query}`}`;
}
