import { expect, test } from 'vitest';
import { Decimal } from '../../../src/index.js';
import { zbatch } from '../../support/cli.js';
import { connectTo } from '../../support/database.js';
import { tempFolder } from '../../support/folders.js';
import { jobXml } from '../../support/job-xml.js';
import { param } from './fixture.js';

const artifact = (element: string, ref: string, properties) => {
  const list = Object.entries(properties).map(([name, value]) => `<property name="${name}" value="${value}"/>`);
  return `<${element} ref="${ref}"><properties>${list.join('')}</properties></${element}>`;
};

/** Whole jobs, run by the real command. The target table has no key, so a doubled row would show. */
export function jobSuite(newUrl) {
  const dataSource = param('db');
  const create = `CREATE TABLE source (id INTEGER, branch INTEGER, amount DECIMAL(9,2), done INTEGER DEFAULT 0);
    CREATE TABLE target (id INTEGER, branch INTEGER, amount DECIMAL(9,2));
    WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id &lt; ${param('rows')})
    INSERT INTO source (id, branch, amount) SELECT id, id % 6, 1.25 FROM n`;
  const reader = {
    dataSource,
    query: 'SELECT id, branch, amount FROM source WHERE done = 0',
    key: 'branch',
    pageSize: 11,
  };

  async function killAndRestart(writer, partition = '') {
    const job = jobXml(
      `<step id="create" next="copy">${artifact('batchlet', 'sqlBatchlet', { dataSource, statement: create })}</step>`,
      `<step id="copy"><chunk item-count="4">${artifact('reader', 'sqlReader', reader)}`,
      `${artifact('writer', 'sqlWriter', { dataSource, ...writer })}</chunk>${partition}</step>`,
    );
    const [folder, url] = [tempFolder({ 'jobs/copy.xml': job }), await newUrl()];
    const parameters = ['-p', `db=${url}`, '-p', 'rows=100', '--json'];
    const killed = await zbatch(folder, ['run', 'jobs/copy.xml', ...parameters], { ZBATCH_FAULT: 'after-commit:6' });
    expect(killed.json().batchStatus, killed.stderr).toBe('FAILED');
    const restarted = await zbatch(folder, ['restart', String(killed.json().instanceId), '--json']);
    expect(restarted.json().batchStatus, restarted.stderr).toBe('COMPLETED');
    return connectTo(url);
  }

  test('a partitioned copy that is killed among ties and restarted writes each row once', async () => {
    const mapper = artifact('mapper', 'keyRangeMapper', { partitions: 2 });
    const db = await killAndRestart({ table: 'target' }, `<partition>${mapper}</partition>`);
    const expected = Array.from({ length: 100 }, (_, n) => ({
      id: n + 1,
      branch: (n + 1) % 6,
      amount: Decimal.from('1.25'),
    }));
    expect(await db.query('SELECT * FROM target ORDER BY id')).toEqual(expected);
  });

  test('a step that takes the rows it has read out of its own query updates each once', async () => {
    const db = await killAndRestart({ statement: 'UPDATE source SET done = done + 1 WHERE id = :id' });
    expect(await db.query('SELECT done, count(*) AS n FROM source GROUP BY done')).toEqual([{ done: 1, n: 100 }]);
  });
}
