import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { openDatabaseBroker } from '../../src/messaging/database/database-broker.js';
import { readConfig } from '../../src/server/config/read-config.js';
import { Duties } from '../../src/server/lifecycle/duties.js';
import { startWsgrid } from '../../src/server/wsgrid/start.js';
import { buildNative } from '../support/local-adapter.js';
import { restSite } from '../support/rest.js';
import { serverFolder } from '../support/server.js';
import { racf, shippedRacf, useSystem } from '../support/zos.js';

beforeAll(buildNative, 600_000);

const start = restSite();

test("each request on a queue has the roles that SAF gives the queue's submitter at that moment", async () => {
  useSystem(undefined, 'ZBTDISP');
  await racf(`${shippedRacf()}ADDUSER TWS`);
  const { folder } = serverFolder({ xml: '<safRegistry/><safAuthorization/>' });
  const { authentication } = readConfig(`${folder}/server.xml`).config;
  const server = await start();
  const broker = openDatabaseBroker(server.repository);
  const logged: string[] = [];
  const log = ({ text }) => logged.push(text);
  const duties = new Duties(log);
  const messaging = { wsgrid: [{ broker, submitter: 'tws', inputQueue: 'IN', outputQueue: 'OUT' }] };
  const wsgrid = await startWsgrid({ ...server, messaging, authentication, duties, log });
  const replies = await broker.receiver({ queue: 'OUT' });
  onTestFinished(async () => {
    await Promise.all([wsgrid.close(), duties.stop()]);
    await broker.close();
  });
  async function submit(requestId: string) {
    const body = JSON.stringify({ action: 'submit', application: 'payroll', job: 'hello', requestId });
    await broker.send('IN', { body, properties: {} });
    const reply = await replies.next(new AbortController().signal);
    await reply.acknowledge();
    return JSON.parse(reply.body);
  }
  const refused = { error: { message: expect.stringContaining('TWS'), retry: false } };

  expect(logged[0]).toContain('tws');
  expect(await submit('before')).toMatchObject(refused);
  await racf('CONNECT TWS GROUP(ZBTSUBMT)');
  expect(await submit('connected')).toMatchObject({ jobId: 'hello:000001' });
  await racf('ALTUSER TWS REVOKE');
  expect(await submit('revoked')).toMatchObject(refused);
  expect(await server.service.count({})).toBe(1);
});
