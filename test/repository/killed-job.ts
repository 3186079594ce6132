import { expect } from 'vitest';
import { zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';
import { numbers } from '../support/jobs.js';

/** Copies rows within the repository's own database, is killed and restarted, and must have copied each once. */
export async function expectCopyThroughKill(url: string) {
  const db = connectTo(url);
  for (const table of ['source', 'target']) await db.execute(`CREATE TABLE ${table} (id INTEGER, branch INTEGER)`);
  await db.insert(
    { table: 'source', columns: ['id', 'branch'] },
    numbers(30).map((id) => [id, id % 4]),
  );
  const property = (name, value) => `<property name="${name}" value="${value}"/>`;
  const properties = (...more) => `<properties>${property('dataSource', 'own')}${more.join('')}</properties>`;
  const folder = tempFolder({
    '.zbatch/data-sources.json': JSON.stringify({ own: url }),
    'jobs/copy.xml': jobXml(`<step id="copy"><chunk item-count="4">
      <reader ref="sqlReader">${properties(property('query', 'SELECT * FROM source'), property('key', 'branch'), property('pageSize', 5))}</reader>
      <writer ref="sqlWriter">${properties(property('table', 'target'))}</writer></chunk></step>`),
  });
  const flags = ['--repository', `${url}${url.includes('?') ? '&' : '?'}tablePrefix=WLP`, '--json'];
  const killed = await zbatch(folder, ['run', 'jobs/copy.xml', ...flags], { ZBATCH_FAULT: 'after-commit:3' });
  expect(killed.json().batchStatus, killed.stdout + killed.stderr).toBe('FAILED');
  const restarted = await zbatch(folder, ['restart', String(killed.json().instanceId), ...flags]);
  expect(restarted.json(), restarted.stderr).toMatchObject({
    batchStatus: 'COMPLETED',
    steps: [{ metrics: { WRITE_COUNT: 18 } }],
  });
  expect((await db.query('SELECT id AS "id" FROM target ORDER BY id')).map(({ id }) => id)).toEqual(numbers(30));
  expect(await db.query('SELECT 1 FROM WLPJOBEXECUTION')).toHaveLength(2);
}
