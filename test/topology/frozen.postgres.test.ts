import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connectTo } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { usePostgres } from '../support/postgres.js';
import { ALL, sampleApplication } from '../support/sample-application.js';
import { jobXml } from '../support/topology.js';
import { freezeOwner } from './frozen-owner.js';

const postgres = usePostgres();

test.each(['before-commit:3', 'after-commit:3'])(
  'an owner frozen at %s loses its session, and commits nothing more',
  async (fault) => {
    const url = await postgres.newDatabase();
    const owner = await freezeOwner(sampleApplication().folder, ['load', '-p', `url=${url}`], fault, {
      elsewhere: true,
    });
    await owner.replace();
    await owner.wake();
    expect((await connectTo(url).query('SELECT n FROM ledger ORDER BY n')).map(({ n }) => n)).toEqual(ALL);
  },
);

test("a restart ends the old owner's sessions whichever step or partition they serve", async () => {
  const url = await postgres.newDatabase();
  await connectTo(url).execute('CREATE TABLE total (n INTEGER PRIMARY KEY)');
  const adding = `<batchlet ref="sqlBatchlet"><properties><property name="dataSource" value="${url}"/>
    <property name="statement" value="INSERT INTO total VALUES (1)"/></properties></batchlet>`;
  const jobWith = (step: string) => jobXml('add', `<step id="${step}">${adding}</step>`);
  const folder = tempFolder({ 'add.xml': jobWith('old') });
  const owner = await freezeOwner(folder, ['add.xml'], 'before-commit:1', { elsewhere: true });
  writeFileSync(join(folder, 'add.xml'), jobWith('new'));
  await owner.replace();
  expect(await connectTo(url).query('SELECT n FROM total')).toEqual([{ n: 1 }]);
});
