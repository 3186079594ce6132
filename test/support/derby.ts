// The emulated Db2 is as lenient as PostgreSQL. Derby has Db2's stricter rules for types, markers and reserved words.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { dataSourceDdl, repositoryDdl } from '../../src/repository/migrations/ddl-script.js';
import { tempFolder } from './folders.js';

const CLASS_PATH = '/usr/share/java/derby.jar:/usr/share/java/derbytools.jar';

const withoutWhatDerbyLacks = (sql: string) =>
  sql
    .replace(/^select .*? from (?:final|old) table \((.*)\)$/is, '$1')
    .replace(/\(CAST\(DAYS.*?\/ 1000\)/g, 'CAST(0 AS BIGINT)')
    .replace(/ use and keep update locks| skip locked data|\s\(ORDER\)|\sEXCLUDE\s+NULL\s+KEYS/g, '')
    .replace(/\bWLP(?=[A-Z])/g, '')
    .replace(/over ?\(partition by .*?\)/g, 'over ()')
    .replaceAll('CURRENT TIMESTAMP - CURRENT TIMEZONE', 'CURRENT TIMESTAMP');

/** What Derby says of each statement that it cannot prepare against zbatch's tables. */
async function derbyRefusals(statements: readonly string[]): Promise<string[]> {
  const ddl = withoutWhatDerbyLacks(repositoryDdl('db2-luw', {}) + dataSourceDdl('db2-luw', {}));
  const prepares = statements.map((sql) => `prepare p as '${withoutWhatDerbyLacks(sql).replaceAll("'", "''")}';`);
  const folder = tempFolder({
    'check.sql': ["connect 'jdbc:derby:memory:check;create=true';", ddl, ...prepares].join('\n'),
  });
  const args = ['-XX:TieredStopAtLevel=1', '-cp', CLASS_PATH, 'org.apache.derby.tools.ij', 'check.sql'];
  const { stdout } = await promisify(execFile)('java', args, { cwd: folder });
  expect(stdout.match(/prepare p as/g)).toHaveLength(statements.length);
  return stdout.split('ij> ').filter((answer) => /^ERROR/m.test(answer));
}

/** Call it last in a file. It fails unless the file's tests have changed each of `tables`. */
export function testWithDerby(recorded: ReadonlyMap<string, unknown>, tables: Iterable<string>): void {
  test('Derby accepts the DDL, and every statement that the tests above have run', async () => {
    const statements = [...recorded.keys()].filter(
      (sql) => /^(select|insert|update|delete)/i.test(sql) && !/\b(JBATCH|ZBT\w+|SYSIBM)\./i.test(sql),
    );
    const isChanged = (table: string) =>
      statements.some((sql) => new RegExp(`(insert into|update) ${table}\\b`, 'i').test(sql));
    expect([...tables].filter((table) => !isChanged(table))).toEqual([]);
    // The mistake shows that Derby does refuse what only PostgreSQL would take.
    const refusals = await derbyRefusals([...statements, 'select 1 from JOBINSTANCE limit 1']);
    expect(refusals).toEqual([expect.stringContaining('limit 1')]);
  });
}
