import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';

const page = readFileSync(join(projectRoot, 'docs/migration.md'), 'utf8');
const listing = (language: string) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(page)[1];

test("the migration page's artifact rounds, filters, skips and keeps its total", async () => {
  const folder = tempFolder({
    'package.json': '{ "type": "module" }',
    'interest.ts': listing('ts'),
    'index.ts': `
      import { Decimal } from 'zbatch';
      import application from './interest.ts';
      const accounts = [['a', '1002.00'], ['b', '0.00'], ['c', '5.00', true], ['d', '1006.00']]
        .map(([id, balance, closed]) => ({ id, balance: Decimal.from(balance), closed }));
      export default { ...application, artifacts: {
        ...application.artifacts,
        accounts: () => ({ readItem: () => accounts.shift() ?? null }),
        credits: ({ job, step }) => ({ writeItems(all) { job.exitStatus = JSON.stringify([all, step.persistentUserData]); } }),
      } };`,
    'jobs/interest.xml':
      jobXml(`<step id="credit"><chunk><reader ref="accounts"/>${listing('xml')}<writer ref="credits"/>
      <skippable-exception-classes><include class="com.bank.ClosedAccountException"/></skippable-exception-classes>
      </chunk></step>`),
  });
  const { exitStatus, steps } = (
    await zbatch(folder, ['run', 'jobs/interest.xml', '-p', 'rate=0.03', '--json'])
  ).json();
  expect(JSON.parse(exitStatus)).toEqual([
    [
      { id: 'a', interest: '2.50' },
      { id: 'd', interest: '2.52' },
    ],
    '5.02',
  ]);
  expect(steps[0].balance).toEqual({ read: 4, written: 2, filtered: 1, skipped: 1 });
});
