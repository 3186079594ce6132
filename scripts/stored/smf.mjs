import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { freePort } from '../../bench/postgres.mjs';
import { root } from '../run.mjs';
import { DATA_SQL } from './site.mjs';

const KEYS = 'jobName,instanceId,submitter,application,accounting,jobClass,transactionClass,serviceClass,serverId';

const serverXml = (port, workFolder) => `<server>
  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpPort="-1" httpsPort="${port}"/>
  <zbatch><smf/><grant application="nightly" workFolder="${workFolder}"/></zbatch>
</server>`;

/** A server's SMF dump, with the report that this version makes of it, since the times differ in each run. */
export async function smfFixture({ parent, folder, at, zbatch }) {
  const ofServer = (name) => join(parent, 'servers/night', name);
  const port = await freePort();
  cpSync(join(root, 'test/stored/application'), ofServer('dropins/nightly'), { recursive: true });
  writeFileSync(ofServer('server.xml'), serverXml(port, folder));
  new Sqlite(at('data.db')).exec(DATA_SQL).close();
  // So that one job fails.
  rmSync(at('in.csv'));

  const env = {
    WLP_USER_DIR: parent,
    ZBATCH_ADAPTER_DIR: join(parent, 'adapters'),
    ZBATCH_TOKEN_FILE: ofServer('resources/security/token'),
    ZBATCH_CA: ofServer('resources/security/cert.pem'),
  };
  const flags = ['--server', `https://127.0.0.1:${port}`, '-p', 'com.ibm.ws.batch.accountingString=D42,P7'];
  zbatch(['server', 'start', 'night'], { env });
  try {
    for (const job of ['records', 'rows']) zbatch(['run', job, ...flags], { env });
    zbatch(['run', 'csv', '-p', 'day=2026-01-02', ...flags], { env, ends: 1 });
  } finally {
    zbatch(['server', 'stop', 'night'], { env });
  }

  const file = ofServer('smf/batch.smf');
  const report = JSON.parse(zbatch(['smf', 'report', file, '--by', KEYS, '--json']));
  return { dump: readFileSync(file, 'latin1'), keys: KEYS, report };
}
