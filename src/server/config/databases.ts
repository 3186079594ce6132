// <dataSource>, <databaseStore> and <batchPersistence>, as URLs.

import { join, resolve } from 'node:path';
import { configMessages } from '../../messages/catalogue/config.js';
import { LIBERTY_TABLE_PREFIX } from '../../repository/repository-url.js';
import type { ConfigElement } from './config-element.js';
import { db2Url } from './db2-data-source.js';
import type { RepositorySettings } from './server-config.js';
import type { ServerFolders } from './server-folders.js';
import { isProperties } from './vocabulary.js';

const DRIVERS = ['db2', 'postgres', 'sqlite'];

const JDBC_OPTIONS = {
  sslMode: 'sslmode',
  sslCert: 'sslcert',
  sslKey: 'sslkey',
  sslRootCert: 'sslrootcert',
  applicationName: 'application_name',
};

export interface Databases {
  readonly repository: RepositorySettings;
  /** URLs by name, without the repository's. */
  readonly dataSources: Readonly<Record<string, string>>;
  /** Of every <dataSource>, also those that no job can use. */
  readonly names: readonly string[];
}

const kindOf = (url: string) => /^\w*/.exec(url)?.[0] ?? '';

/** Where Java would find each part: in the driver's URL, or in attributes. */
function postgresUrl(written: string | undefined, properties: ConfigElement, login: ConfigElement): string | undefined {
  const host = properties.text('serverName') ?? 'localhost';
  const port = properties.integer('portNumber', 1);
  const place = host.startsWith('/') ? encodeURIComponent(host) : host.replace(/^[^[].*:.*|^:.*/, '[$&]');
  const text =
    written ??
    `postgres://${place}${port ? `:${port}` : ''}/${encodeURIComponent(properties.text('databaseName') ?? '')}`;
  if (!URL.canParse(text)) return undefined;
  const url = new URL(text);
  const [user, password] = [login.text('user'), login.password('password')];
  if (user) url.username = encodeURIComponent(user);
  if (password) url.password = encodeURIComponent(password);

  const query = url.searchParams;
  const schema = properties.text('currentSchema') ?? query.get('currentSchema');
  if (schema) query.set('options', `-csearch_path=${schema.replaceAll(/\s*,\s*/g, ',')}`);
  if (properties.boolean('ssl')) query.set('sslmode', 'verify-full');
  for (const [attribute, option] of Object.entries(JDBC_OPTIONS)) {
    const value = properties.text(attribute);
    if (value) query.set(option, value);
  }
  // Gives each mode the meaning that it has in JDBC.
  if (query.has('sslmode')) query.set('uselibpqcompat', 'true');
  return url.href;
}

function urlOf(dataSource: ConfigElement, folders: ServerFolders, storeLogin?: ConfigElement): string | undefined {
  const properties = dataSource.child(
    dataSource.node.children.find(({ name }) => isProperties(name))?.name ?? 'properties',
  );
  const written = (dataSource.text('url') ?? properties.text('url'))
    ?.replace(/^jdbc:/, '')
    .replace(/^postgresql:/, 'postgres:');
  const kind = written ? kindOf(written) : properties.node.name.split('.')[1]?.replace('postgresql', 'postgres');
  if (written && kind === 'sqlite') return `sqlite:${resolve(folders.config, written.replace(/^sqlite:(\/\/)?/, ''))}`;
  if (kind && kind !== 'postgres' && kind !== 'db2') return `${kind}:`;
  const login = storeLogin ?? dataSource.follow('containerAuthData', ['authData']) ?? properties;
  const url =
    kind === 'db2' ? db2Url(written, properties, login, folders) : kind && postgresUrl(written, properties, login);
  if (url) return url;
  // A driver that only Java has can be configured with bare properties.
  if (!kind && properties.node.settings.length > 0) return 'JDBC:';
  return dataSource.has('url') && !dataSource.canFill('url')
    ? undefined
    : dataSource.report(configMessages.noDatabase());
}

function readStore(
  persistence: ConfigElement,
): { store: ConfigElement; dataSource: ConfigElement | undefined } | undefined {
  const usesDefault = !persistence.has('jobStoreRef') || persistence.text('jobStoreRef') === 'defaultDatabaseStore';
  // Liberty defines the default store by itself.
  const isImplied = usesDefault && !persistence.withId('defaultDatabaseStore', 'databaseStore');
  const store = isImplied
    ? persistence.child('jobStore')
    : persistence.follow('jobStore', ['databaseStore'], 'defaultDatabaseStore');
  return store && { store, dataSource: store.follow('dataSource', ['dataSource'], 'DefaultDataSource') };
}

export function readDatabases(server: ConfigElement, folders: ServerFolders): Databases {
  const [persistence] = server.children('batchPersistence');
  const { store, dataSource: own } = (persistence && readStore(persistence)) ?? {};
  const url =
    (own && urlOf(own, folders, store?.follow('authData', ['authData']))) ??
    `sqlite:${join(folders.output, 'repository.db')}`;
  if (!DRIVERS.includes(kindOf(url))) {
    persistence?.refuseStart(`its job repository on ${kindOf(url)}`, 'Keep it in Db2, PostgreSQL or SQLite.');
  }
  const repository = {
    url,
    ...(own && {
      schema: store?.text('schema'),
      tablePrefix: store?.exact('tablePrefix') ?? LIBERTY_TABLE_PREFIX,
      createTables: store?.boolean('createTables'),
    }),
  };

  const named = new Map<string, ConfigElement>();
  const dataSources: [string, string][] = [];
  for (const dataSource of server.children('dataSource').filter(({ node }) => node !== own?.node)) {
    const name = dataSource.text('jndiName') ?? dataSource.id;
    const found = urlOf(dataSource, folders);
    if (name === undefined || found === undefined) continue;
    const first = named.get(name);
    if (first) dataSource.reportSecond(`data source named "${name}"`, first);
    named.set(name, dataSource);
    const kind = kindOf(found);
    if (!DRIVERS.includes(kind)) dataSource.report(configMessages.noDriver(name, kind));
    if (!found.endsWith(':')) dataSources.push([name, found]);
  }
  const names = [...named.keys(), own?.text('jndiName') ?? own?.id ?? []].flat();
  return { repository, dataSources: Object.fromEntries(dataSources), names };
}
