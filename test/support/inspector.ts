import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { get } from 'node:http';
import { onTestFinished } from 'vitest';

/** A debugger's end of the inspector protocol. Node 20 has no WebSocket client, and this needs only text frames. */
export async function attachDebugger(url: string) {
  const key = randomBytes(16).toString('base64');
  const headers = {
    Connection: 'Upgrade',
    Upgrade: 'websocket',
    'Sec-WebSocket-Version': 13,
    'Sec-WebSocket-Key': key,
  };
  const [, socket] = await once(get(url.replace('ws:', 'http:'), { headers }), 'upgrade');
  onTestFinished(() => void socket.destroy());
  const messages = new EventEmitter();
  let received = Buffer.alloc(0);
  let lastId = 0;

  socket
    .on('error', () => {})
    .on('data', (bytes) => {
      received = Buffer.concat([received, bytes]);
      while (received.length >= 10) {
        const start = { 126: 4, 127: 10 }[received[1]] ?? 2;
        const end = start + (start === 2 ? received[1] : received.readUIntBE(start === 4 ? 2 : 6, start === 4 ? 2 : 4));
        if (received.length < end) return;
        const { id, method, result, params } = JSON.parse(received.toString('utf8', start, end));
        received = received.subarray(end);
        messages.emit(method ?? id, params ?? result);
      }
    });

  const next = async (event: string | number) => (await once(messages, event))[0];
  function call(method: string, params = {}) {
    const text = Buffer.from(JSON.stringify({ id: ++lastId, method, params }).padEnd(126));
    // A mask of zeros leaves the text as it is.
    socket.write(Buffer.concat([Buffer.from([0x81, 0xfe, text.length >> 8, text.length & 0xff, 0, 0, 0, 0]), text]));
    return next(lastId);
  }
  return { call, next };
}
