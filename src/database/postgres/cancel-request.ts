import { connect } from 'node:net';
import type { Client } from 'pg';

const CANCEL_REQUEST_CODE = 80_877_102;
const PATIENCE_MS = 5000;

/** Asks the server to cancel what `client` is running. The server hangs up once it has passed that on. */
export function sendCancelRequest(client: Client): Promise<void> {
  const { host, port, processID, secretKey } = client as Client & { processID: number; secretKey: number };
  const request = Buffer.alloc(16);
  for (const [index, word] of [request.length, CANCEL_REQUEST_CODE, processID, secretKey].entries()) {
    request.writeInt32BE(word, 4 * index);
  }
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  socket.setTimeout(PATIENCE_MS, () => socket.destroy());
  // If the request is lost, the statement just runs on.
  socket.on('error', () => {});
  socket.resume().write(request);
  return new Promise((resolve) => socket.on('close', () => resolve()));
}
