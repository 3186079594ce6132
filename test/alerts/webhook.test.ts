import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ALERT_KINDS } from '../../src/job/alerts.js';
import { formatDiagnostic } from '../../src/job/diagnostic.js';
import { formatMessage } from '../../src/messages/message.js';
import { raiseAlertWithoutJob } from '../../src/repository/alerts/alerts.js';
import { owedDeliveries } from '../../src/repository/alerts/deliveries.js';
import { serveWebhook } from '../../src/server/alerts/webhook.js';
import { readConfig } from '../../src/server/config/read-config.js';
import { open } from '../repository/repository-fixture.js';
import { tempFolder } from '../support/folders.js';
import { serverFolder } from '../support/server.js';
import { startReceiver } from './receiver.js';

async function site(settings = {}) {
  const { tables } = await open(`sqlite:${join(tempFolder(), 'repository.db')}`);
  const [receiver, logged] = [await startReceiver(), []];
  const webhook = { id: 'ops', url: `${receiver.url}/T0KEN`, headers: {}, kinds: ALERT_KINDS, timeoutMs: 60_000 };
  const duty = serveWebhook(tables, { ...webhook, retryForMs: 60_000, ...settings }, (message) =>
    logged.push(formatMessage(message)),
  );
  const serve = (stopped = new AbortController().signal) => duty(stopped);
  const raise = (kind = 'notStarted') =>
    raiseAlertWithoutJob(
      tables,
      { jobName: 'post', application: '' },
      { kind, message: { id: 'ZBT9772W', text: 'Late.' }, remedy: { by: 'end' } },
    );
  await serve();
  return { tables, receiver, logged, serve, raise };
}

test.each([
  ['a redirect', (response) => response.writeHead(307, { location: '/other' }).end(), /307, and a redirect is not/],
  ['an error', (response) => response.writeHead(500).end('T0KEN'), /answered 500/],
  ['a broken connection', (response) => response.destroy(), /ECONNRESET/],
  ['silence', () => {}, /no answer in 1 s/],
])('after %s the alert is still owed, and the log does not give the URL away', async (_, answer, cause) => {
  const { tables, receiver, logged, serve, raise } = await site({ timeoutMs: 1000 });
  receiver.answer = answer;
  await raise();
  await serve();
  expect(receiver.requests.map(({ path }) => path)).toEqual(['/T0KEN']);
  expect(logged).toEqual([expect.stringMatching(cause)]);
  expect(logged[0]).not.toMatch(/T0KEN/);
  expect(await owedDeliveries(tables)).toEqual([{ webhook: 'ops', count: 1 }]);
});

test('only the kinds that it asks for are sent, and one that is too old is given up aloud', async () => {
  const { tables, receiver, logged, serve, raise } = await site({ kinds: ['notStarted'] });
  receiver.answer = (response) => response.writeHead(503).end();
  await raise('fileLate');
  await raise();
  await serve();
  await tables.updateTable('JOBALERT').set({ RAISEDAT: 1 }).execute();
  await tables.updateTable('ALERTDELIVERY').set({ NEXTATTEMPT: 1 }).execute();
  await serve();
  expect(receiver.requests.map(({ alert }) => alert.kind)).toEqual(['notStarted', 'notStarted']);
  expect(logged.at(-1)).toMatch(/ZBT9781E.*after attempt 2/);
  expect(await owedDeliveries(tables)).toEqual([]);
});

test('a server that stops does not wait for the answer, and leaves the alert to the next', async () => {
  const { receiver, logged, serve, raise } = await site();
  const stop = new AbortController();
  receiver.answer = () => stop.abort();
  await raise();
  await serve(stop.signal);
  receiver.answer = (response) => response.end();
  await serve();
  expect(logged).toEqual([expect.stringMatching(/ZBT9782I.*attempt 2/)]);
});

const hook = (attributes: string, headers = '') =>
  `<webhook id="ops" url="http://127.0.0.1:1/" ${attributes}>${headers}</webhook>`;

test.each([
  ['<webhook id="ops" url="ftp://127.0.0.1/T0KEN"/>', /ZBT9783E/],
  ['<webhook id="ops" url="http://me:T0KEN%@127.0.0.1:1/"/>', /ZBT9783E.*%25/],
  ['<webhook url="http://127.0.0.1:1/"/>', /"id". Add that attribute/],
  [hook('secret=""'), /"secret"/],
  [hook('secret="{xor}"'), /secret/],
  [hook('', '<header name="Trailer" value="a"/>'), /zbatch sets it, or leaves it out/],
  [hook('kinds="fileLate,late"'), /kinds.*noCheckpoint/],
  [hook('timeout="1h"'), /100ms to 5m/],
  [hook('', '<header name="Content-Length" value="1"/>'), /zbatch sets it/],
  [hook('', '<header name="a b" value="T0KEN"/>'), /no name of a header/],
  [hook('', '<header name="Key" value="T0KEN€"/>'), /a character/],
  ['<expectedJob job="post" startBy="dawn"/>', /dawn/],
  ['<expectedJob job="post" startBy="25:00"/>', /25/],
  ['<expectedJob job="post" startBy="0 2 30 2 *"/>', /comes due/],
  ['<expectedJob job="post" startBy="02:00" timeZone="Mars/Base"/>', /Mars/],
])('%s is refused with its line', (xml, fault) => {
  const { config, diagnostics } = readConfig(
    join(serverFolder({ xml: `<zbatch>${xml}</zbatch>` }).folder, 'server.xml'),
  );
  const lines = diagnostics.map(formatDiagnostic);
  expect(config).toBeUndefined();
  expect(lines).toEqual([expect.stringMatching(fault)]);
  expect(lines[0]).toMatch(/server.xml:2/);
  expect(lines[0]).not.toMatch(/T0KEN/);
});
