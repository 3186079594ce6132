import { join } from 'node:path';
import { expect, test } from 'vitest';
import { db2Target } from '../../../src/database/db2/db2-url.js';
import { readConfig } from '../../../src/server/config/read-config.js';
import { serverFolder } from '../../support/server.js';

function repositoryOf(dataSource: string, store = '') {
  const xml = `<batchPersistence jobStoreRef="store"/><databaseStore id="store" dataSourceRef="db" ${store}/>
    <authData id="login" user="batch" password="p@ss;word/"/>
    <dataSource id="db" containerAuthDataRef="login">${dataSource}</dataSource>`;
  const { config, diagnostics } = readConfig(join(serverFolder({ xml }).folder, 'server.xml'));
  expect(diagnostics).toEqual([]);
  return config.repository;
}

const TCP = 'DATABASE=LOC1;HOSTNAME=localhost;PORT=9446;PROTOCOL=TCPIP;';
const LOGIN = 'UID=batch;PWD={p@ss;word/};';

test.each([
  ['serverName="localhost" portNumber="9446" databaseName="LOC1" driverType="4"', TCP + LOGIN],
  [
    'serverName="localhost" databaseName="LOC1" driverType="2" currentSchema="PAY"',
    `DSN=LOC1;${LOGIN}CurrentSchema=PAY;`,
  ],
  [
    'portNumber="9446" databaseName="LOC1" sslConnection="true" sslCertLocation="/etc/db2 ca.pem"',
    `${TCP}${LOGIN}SSLClientHostnameValidation=Basic;Security=SSL;SSLServerCertificate=/etc/db2 ca.pem;`,
  ],
  [
    'url="jdbc:db2://localhost:9446/LOC1:sslConnection=true;"',
    `${TCP}${LOGIN}SSLClientHostnameValidation=Basic;Security=SSL;`,
  ],
])("Db2's JDBC settings reach its own client: %s", (attributes, connectionString) => {
  expect(db2Target(repositoryOf(`<properties.db2.jcc ${attributes}/>`).url)).toMatchObject({ connectionString });
});

test("a store has Liberty's prefix unless it says otherwise", () => {
  const postgres = '<properties.postgresql databaseName="batch"/>';
  expect(repositoryOf(postgres)).toMatchObject({ tablePrefix: 'WLP' });
  const store = 'schema="JBATCH" tablePrefix="" createTables="false"';
  expect(repositoryOf(postgres, store)).toMatchObject({ schema: 'JBATCH', tablePrefix: '', createTables: false });
});
