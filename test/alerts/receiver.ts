import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A webhook's other end, on loopback. A test replaces `answer`. */
export async function startReceiver() {
  const receiver = { url: '', requests: [], answer: (response: ServerResponse): unknown => response.end() };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    receiver.requests.push({ path: request.url, headers: request.headers, body, alert: JSON.parse(body) });
    receiver.answer(response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  receiver.url = `http://127.0.0.1:${server.address().port}`;
  return receiver;
}
