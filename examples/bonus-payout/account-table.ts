import { type ArtifactContext, type DataSource, type ItemWriter, sqlReader, withProperties } from 'zbatch';
import type { Account } from './settings.js';

/** The name goes into SQL, so it is checked. SQLite has no schemas: there, A.B is the table A_B. */
function tableName({ job }: ArtifactContext, { dialect }: DataSource): string {
  const { tableName: name = '' } = job.properties;
  if (!/^[a-z][a-z\d]*\.[a-z][a-z\d]*$/i.test(name)) {
    throw new Error(`The parameter tableName is "${name}", but must be SCHEMA.TABLE, in letters and digits.`);
  }
  return dialect === 'sqlite' ? name.replace('.', '_') : name;
}

async function createIfMissing(database: DataSource, table: string): Promise<void> {
  // There a DBA creates it.
  if (database.dialect === 'db2') return;
  if (database.dialect === 'postgres') {
    if ((await database.query('SELECT 1 WHERE to_regclass(?) IS NOT NULL', [table])).length > 0) return;
    // Two jobs may both find it missing.
    await database.query(`SELECT pg_advisory_xact_lock(hashtext('bonus-payout'))`);
    await database.execute(`CREATE SCHEMA IF NOT EXISTS ${table.split('.')[0]}`);
  }
  await database.execute(`
    CREATE TABLE IF NOT EXISTS ${table} (
      ACCTNUM INTEGER NOT NULL, BALANCE INTEGER NOT NULL, INSTANCEID BIGINT NOT NULL, ACCTCODE VARCHAR(30),
      PRIMARY KEY (ACCTNUM, INSTANCEID))`);
}

export function accountWriter(context: ArtifactContext): ItemWriter<Account, 'begun'> {
  const database = context.dataSource();
  const table = tableName(context, database);
  const { instanceId } = context.job;
  return {
    async open(checkpoint) {
      if (checkpoint) return;
      await createIfMissing(database, table);
      // Instance ids start again in a new repository, and this sample's table may outlive the old one.
      await database.execute(`DELETE FROM ${table} WHERE INSTANCEID = ?`, [instanceId]);
    },
    writeItems: (accounts) =>
      database.insert(
        { table, columns: ['ACCTNUM', 'BALANCE', 'INSTANCEID', 'ACCTCODE'] },
        accounts.map(({ number, balance, code }) => [number, balance, instanceId, code]),
      ),
    checkpointInfo: () => 'begun',
  };
}

/** This instance's rows, in the order of the file. */
export function tableReader(context: ArtifactContext) {
  const { dsJNDI: dataSource = '' } = context.job.properties;
  const table = tableName(context, context.dataSource(dataSource));
  const query = `SELECT ACCTNUM AS number, BALANCE AS balance, ACCTCODE AS code FROM ${table}
    WHERE INSTANCEID = ${context.job.instanceId}`;
  return sqlReader<Account>(withProperties(context, { dataSource, query, key: 'number' }));
}
