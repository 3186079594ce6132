import { once } from 'node:events';
import { copyFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { EVENT_NAMES } from '../../src/job/events.js';
import { codePage } from '../../src/records/index.js';
import { cardPosting, postArgs, reportIn, rowsIn, runArgs, TIMESTAMP } from '../support/card-posting.js';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { tempFolder } from '../support/folders.js';
import { runServer, serverFolder } from '../support/server.js';

const [LENGTH, AMOUNT_AT, CARD_AT] = [350, 132, 262];
const [TRANSACTIONS, CORRUPT] = [300, 137];
const EBCDIC = codePage('037');

const USERS = `<basicRegistry>
    <user name="ada" password="pw"/><user name="sam" password="pw"/><user name="mo" password="pw"/>
  </basicRegistry>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin"><user name="ada"/></security-role>
    <security-role name="batchSubmitter"><user name="sam"/></security-role>
    <security-role name="batchMonitor"><user name="mo"/></security-role>
  </authorization-roles>`;

const EAVESDROPPER = `import { appendFileSync } from 'node:fs';
  import { subscribe } from 'zbatch';
  export default { subscribers: { all: subscribe(${JSON.stringify(EVENT_NAMES)}, (event) => appendFileSync('events', JSON.stringify(event) + '\\n')) } };`;

async function webhook() {
  const calls = [];
  const server = createServer(async (request, reply) => {
    calls.push(await json(request));
    reply.end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { calls, url: `http://127.0.0.1:${server.address().port}/` };
}

/** Accounts with nothing posted yet in out/, and in expected/ what the night must make of them. */
async function bank() {
  const folder = tempFolder();
  await zbatch(folder, runArgs(join(cardPosting, 'jobs/generate.ts'), { transactions: TRANSACTIONS }));
  const daily = join(folder, 'in/dailytran.ebcdic');
  const sound = readFileSync(daily);
  const at = (CORRUPT - 1) * LENGTH;
  const record = sound.subarray(at, at + LENGTH);
  writeFileSync(daily, Buffer.concat([sound.subarray(0, at), sound.subarray(at + LENGTH), record]));
  await zbatch(folder, postArgs({ output: 'expected', timestamp: TIMESTAMP }));
  writeFileSync(daily, '');
  await zbatch(folder, postArgs({ output: 'out' }));
  const corrupt = Buffer.from(sound).fill(EBCDIC.encode('?'), at + AMOUNT_AT + 8, at + AMOUNT_AT + 9);
  return { folder, record, corrupt };
}

const textsIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'));

test("a bank's night", async () => {
  const [{ folder, record, corrupt }, pager] = [await bank(), await webhook()];
  const place = serverFolder({
    xml: `${USERS}<batchJmsEvents/>
      <zbatch><grant application="cards" workFolder="${folder}"/><webhook id="pager" url="${pager.url}"/></zbatch>`,
    applications: { spy: { 'index.mjs': EAVESDROPPER } },
  });
  cpSync(cardPosting, join(place.folder, 'dropins/cards'), { recursive: true });
  const server = await runServer(place);
  await server.printed(/ZBT9310I/);
  const access = { ZBATCH_SERVER: `https://localhost:${server.port}`, ZBATCH_CA: server.certificateFile };
  const as = (ZBATCH_USER: string, ...args: string[]) =>
    zbatch(folder, args, { ...access, ZBATCH_USER, ZBATCH_PASSWORD: 'pw' });
  const monitor = async (path: string) => (await server.fetch(path, { user: 'mo:pw' })).text();
  const settings = ['quietPeriod=200ms', 'chunkSize=50', `timestamp=${TIMESTAMP}`].flatMap((each) => ['-p', each]);
  const post = (file: string, ...more: string[]) =>
    as('sam', 'run', 'post-night', '--json', '-p', `file=${file}`, ...settings, ...more);

  // The file is late.
  const night = post('in/night.ebcdic', '-p', 'lateAfter=200ms');
  await eventually(() => expect(pager.calls).toMatchObject([{ kind: 'fileLate', jobName: 'post-night' }]));
  expect(await monitor('/metrics')).toMatch(/^zbatch_alerts_open\{kind="fileLate".*\} 1$/m);

  // It comes, and one amount in it is corrupt.
  writeFileSync(join(folder, 'in/night.ebcdic'), corrupt);
  expect((await night).json()).toMatchObject({
    batchStatus: 'FAILED',
    hasFailedRecord: true,
    error: expect.stringMatching(`Record ${CORRUPT} .*field AMOUNT`),
    alerts: [{ kind: 'fileLate', open: false }],
  });

  // Only an administrator can go on without that record.
  const reject = ['restart', '1', '--json', '--reject-record', '--reason', 'INC-7: corrupt amount'];
  expect((await as('sam', ...reject)).code).toBe(2);
  expect((await as('ada', ...reject)).json()).toMatchObject({
    batchStatus: 'COMPLETED',
    override: { user: 'ada', rejectFailedRecord: true },
    changed: { definition: false, code: false },
  });

  // The same file is sent again, under another name.
  copyFileSync(join(folder, 'in/night.ebcdic'), join(folder, 'in/resent.ebcdic'));
  expect((await post('in/resent.ebcdic')).json().error.message).toMatch(/instance 1\b/);

  // The reject is corrected and posted.
  const exporting = ['rejects', '1', '--format', 'raw', '-o', 'in/corrected.ebcdic', '--reveal', 'INC-7: to correct'];
  expect((await as('mo', ...exporting)).code).toBe(2);
  await as('ada', ...exporting);
  const corrected = readFileSync(join(folder, 'in/corrected.ebcdic'));
  corrected[AMOUNT_AT + 8] = record[AMOUNT_AT + 8];
  expect(corrected).toEqual(record);
  writeFileSync(join(folder, 'in/corrected.ebcdic'), corrected);
  expect((await post('in/corrected.ebcdic')).json()).toMatchObject({ instanceId: 2, batchStatus: 'COMPLETED' });

  // The totals are those of a night on which nothing went wrong.
  const results = (output: string) => ({
    report: reportIn(join(folder, output)),
    rejects: readFileSync(join(folder, output, 'rejects.ebcdic')),
    tables: ['accounts', 'category_balances', 'posted', 'rejected'].map((table) =>
      rowsIn(join(folder, output, 'cards.db'), `SELECT * FROM ${table}`),
    ),
  });
  expect(results('out')).toEqual(results('expected'));
  expect(results('out').report).toContainEqual(expect.stringMatching(`^Read ${TRANSACTIONS} `));

  const trail = (await as('ada', 'audit', '--json')).json().filter(({ subject }) => subject.includes('INC-7'));
  expect(trail.map(({ user, action, refusal }) => [user, action, refusal !== null]).toReversed()).toEqual([
    ['sam', 'reject record', true],
    ['ada', 'reject record', false],
    ['mo', 'reveal rejects', true],
    ['ada', 'reveal rejects', false],
  ]);

  // No card number stands anywhere that a monitor can look.
  const events = () => readFileSync(join(server.folder, 'work/spy/events'), 'utf8');
  await eventually(() => expect(events().match(/"instance\/completed"/g)).toHaveLength(2));
  const paths = [
    ...['jobs', 'jobs/1', 'jobs/2', 'jobs/1/rejects', 'jobs/1/rejects?format=csv', 'jobs/1/rejects?format=raw'],
    ...['alerts?state=all', 'executions/1/log', 'executions/2/log', 'executions/3/log'],
  ].map((path) => `/api/v1/${path}`);
  const liberty = ['jobinstances/1/joblogs?type=text', 'jobexecutions/1/stepexecutions'];
  const replies = await Promise.all([...paths, ...liberty.map((path) => `/ibm/api/batch/${path}`)].map(monitor));
  const seen = [...replies, events(), JSON.stringify(pager.calls), ...textsIn(join(server.folder, 'logs'))].join('\n');
  const card = EBCDIC.decode(record, CARD_AT, CARD_AT + 16);
  const hex = (text: string) => EBCDIC.encode(text).toString('hex');

  expect(card).toMatch(/^4\d{15}$/);
  expect(seen).toContain(hex(`************${card.slice(-4)}`));
  expect(seen).not.toMatch(/(?<!\d)40{11}\d{4}(?!\d)/);
  expect(seen.toLowerCase()).not.toContain(hex(card));
});
