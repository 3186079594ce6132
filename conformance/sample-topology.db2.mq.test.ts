// The four server.xml files of IBM's sample configuration, on the emulated Db2 and queue manager.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { resolveDatabase } from '../src/database/resolve-database.js';
import { zbatch } from '../test/support/cli.js';
import { useEmulatedDb2 } from '../test/support/db2.js';
import { eventually } from '../test/support/eventually.js';
import { projectRoot } from '../test/support/folders.js';
import { startQueueManager } from '../test/support/queue-manager.js';
import { runServer, serverFolder } from '../test/support/server.js';
import { corpusPath } from './corpus.js';

const SLEEPY = 'SleepyBatchletSample-1.0';
const BONUS = 'BonusPayout-1.0';
const EXAMPLES = { [SLEEPY]: 'sleepy-batchlet', [BONUS]: 'bonus-payout' };
const DEPLOYED = { JSRDISP: [], JSREXEC1: [SLEEPY], JSREXEC2: [SLEEPY, BONUS], JSRMON: [] };

const db2 = useEmulatedDb2();

/** In the document's order. A page break can fall inside a file, with a footnote between its halves. */
function sampleFiles(database: URL, queuePort: number): string[] {
  const text = readFileSync(corpusPath('../reference/ibm/liberty-sample-configuration.txt'), 'utf8');
  return Array.from(text.matchAll(/<server description.*?<\/server>/gs), ([xml]) =>
    xml
      .replace(/^```\n.*?^```\n/gms, '')
      .replaceAll('\\$', '$')
      .replaceAll('wg31.washington.ibm.com', '127.0.0.1')
      .replaceAll('"1414"', `"${queuePort}"`)
      .replaceAll('"9446"', `"${database.port}"`)
      .replaceAll('WG31DB2', database.pathname.slice(1))
      .replaceAll('user="xxxxxx" password="xxxxxx"', `user="${database.username}" password="${database.password}"`),
  );
}

function filesOf(example: string): Record<string, Buffer> {
  const folder = join(projectRoot, 'examples', example);
  const files = readdirSync(folder, { recursive: true }).filter((name) => /\.\w+$/.test(name));
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name))]));
}

test('they start our servers, and their selectors route the two jobs', { timeout: 600_000 }, async () => {
  const queueManager = await startQueueManager('MQS1', ['--queue', 'JSR.BATCH.QUEUE']);
  onTestFinished(queueManager.stop);
  const url = await db2.newUrl();
  const database = resolveDatabase(url, '.').connect();
  onTestFinished(() => database.close());
  await database.execute('CREATE SCHEMA BONUSDB');
  await database.execute(`CREATE TABLE BONUSDB.ACCOUNT (ACCTNUM INTEGER NOT NULL, BALANCE INTEGER NOT NULL,
    INSTANCEID BIGINT NOT NULL, ACCTCODE VARCHAR(30), PRIMARY KEY (ACCTNUM, INSTANCEID))`);

  const files = sampleFiles(new URL(url), queueManager.port);
  expect(files).toHaveLength(4);
  function start(name: keyof typeof DEPLOYED) {
    const applications = Object.fromEntries(DEPLOYED[name].map((app) => [app, filesOf(EXAMPLES[app])]));
    const xml = files[Object.keys(DEPLOYED).indexOf(name)];
    return runServer(serverFolder({ name, applications, files: { 'server.xml': xml }, env: queueManager.environment }));
  }
  // The dispatcher's file says createTables="false", so an executor comes first.
  const [, monitor] = await Promise.all([start('JSREXEC1'), start('JSRMON')]);
  const dispatcher = await start('JSRDISP');

  const ask = async (path: string) => (await dispatcher.fetch(`/api/v1${path}`, { user: 'Fred:fredpwd' })).json();
  const submit = (...options: string[]) =>
    zbatch(
      dispatcher.folder,
      [
        'submit',
        `--batchManager=localhost:${dispatcher.port}`,
        '--user=Fred',
        '--password=fredpwd',
        ...options,
        '--wait',
      ],
      { ZBATCH_CA: dispatcher.certificateFile },
      join(projectRoot, 'dist/cli/batch-manager/main.js'),
    );

  const sleepy = await submit(
    `--applicationName=${SLEEPY}`,
    '--jobXMLName=sleepy-batchlet.xml',
    '--jobParameter=sleep.time.seconds=1',
  );
  expect(sleepy).toMatchObject({ code: 35, stdout: expect.stringMatching(/"serverId":"[^"]*JSREXEC1"/) });

  const bonus = submit(
    `--applicationName=${BONUS}`,
    '--jobXMLName=SimpleBonusPayoutJob.xml',
    '--jobParameter=dsJNDI=jdbc/bonus',
    '--jobParameter=tableName=BONUSDB.ACCOUNT',
  );
  await eventually(
    () => ask('/jobs/2'),
    ({ waiting }) => waiting?.includes('no live executor matches'),
  );
  await start('JSREXEC2');
  expect(await bonus).toMatchObject({ code: 35, stdout: expect.stringMatching(/"serverId":"[^"]*JSREXEC2"/) });
  expect(await database.query('SELECT ACCTNUM FROM BONUSDB.ACCOUNT')).toHaveLength(1000);

  const logs = await eventually(
    async () => readdirSync(monitor.folder, { recursive: true }).filter((file) => /^JobLogEvents\/.*\.log$/.test(file)),
    (found) => found.length === 2,
  );
  expect(logs.sort().map((file) => file.replace(/\d{4}-\d\d-\d\d/, 'DATE'))).toEqual([
    'JobLogEvents/SimpleBonusPayoutJob/DATE/instance.2/execution.2/part1.log',
    'JobLogEvents/sleepy-batchlet/DATE/instance.1/execution.1/part1.log',
  ]);
});
