import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { errorMessage } from '../../engine/failure.js';
import { serverMessages } from '../../messages/catalogue/server.js';
import { BatchError } from '../../messages/errors.js';

const NO_IPV6 = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];

/** On both addresses, since a browser tries both, and another user could take the one that was left. */
export async function listenOnLoopback(wanted: number, handle: RequestListener) {
  const servers: Server[] = [];
  const close = () => servers.map((server) => server.close().closeAllConnections());
  let port = wanted;
  for (const host of ['127.0.0.1', '::1']) {
    const server = createServer(handle);
    try {
      await once(server.listen({ host, port }), 'listening');
    } catch (error) {
      if (host === '::1' && NO_IPV6.includes((error as NodeJS.ErrnoException).code ?? '')) continue;
      close();
      throw new BatchError(serverMessages.cannotListen(`${host}:${port}`, errorMessage(error)));
    }
    servers.push(server);
    port = (server.address() as AddressInfo).port;
  }
  return { port, close };
}
