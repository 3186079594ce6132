import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { JOBS, submit } from '../server/events/event-application.js';
import { projectRoot } from '../support/folders.js';
import { startServer } from '../support/server.js';

it('posts a failure to the webhook until it is taken', async () => {
  const calls = [];
  const webhook = createServer(async (request, reply) => {
    calls.push({ key: request.headers['idempotency-key'], body: await json(request) });
    reply.writeHead(calls.length === 1 ? 503 : 200).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void webhook.close());
  await once(webhook, 'listening');

  const server = await startServer({
    xml: `<batchJmsEvents topicRoot=""/><application location="${join(projectRoot, 'examples/failure-alert')}"/>`,
    applications: { app: JOBS },
    files: { 'server.env': `ALERT_URL=http://127.0.0.1:${(webhook.address() as AddressInfo).port}/` },
  });
  await submit(server, 'failing');
  await server.printed(/ZBT9313W.*answered 503.*ZBT9321W: failure-alert\/alert: Job failing failed/s);
  const text = expect.stringMatching(/^Job failing failed on .*: instance 1, execution 1, exit status FAILED\.$/);
  expect(calls).toEqual(Array(2).fill({ key: calls[0].key, body: { text } }));
  expect(calls[0].key).toMatch(/^[\da-f]{32}$/);
  await server.stop();
});
