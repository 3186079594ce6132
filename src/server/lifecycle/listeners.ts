import { once } from 'node:events';
import { createServer as createHttpServer, type RequestListener, type Server } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { hostname } from 'node:os';
import type { SecureContextOptions } from 'node:tls';
import { errorMessage } from '../../engine/failure.js';
import { serverMessages } from '../../messages/catalogue/server.js';
import { BatchError } from '../../messages/errors.js';
import type { Endpoint } from '../config/server-config.js';

/** How long replies that are on their way get, once the server closes. */
const REPLY_PATIENCE_MS = 2000;

/** The server's ports. They open before there is anything to serve, so that a port in use is the first thing known. */
export class Listeners {
  /** One for each endpoint. */
  readonly urls: string[] = [];
  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();
  #handle: RequestListener = (_, response) => response.writeHead(503, { 'Retry-After': '1' }).end();

  async open({ host, httpsPort, httpPort }: Endpoint, tls: SecureContextOptions): Promise<void> {
    const secure = createHttpsServer(tls, (request, response) => this.#handle(request, response));
    const port = await this.#listen(secure, host, httpsPort);
    const name = host === undefined || /^(0\.0\.0\.0|::)$/.test(host) ? hostname() : host;
    const url = `https://${name.includes(':') ? `[${name}]` : name}:${port}`;
    this.urls.push(url);
    if (httpPort !== undefined) await this.#listen(createHttpServer(redirectTo(url)), host, httpPort);
  }

  serve(handle: RequestListener): void {
    this.#handle = handle;
  }

  async close(): Promise<void> {
    const closed = this.#servers.map((server) => new Promise((resolve) => server.close(resolve)));
    const idle = setInterval(() => this.#servers.map((server) => server.closeIdleConnections()), 20);
    const late = setTimeout(() => [...this.#sockets].map((socket) => socket.destroy()), REPLY_PATIENCE_MS);
    await Promise.all(closed);
    clearInterval(idle);
    clearTimeout(late);
  }

  async #listen(server: Server, host: string | undefined, port: number): Promise<number> {
    try {
      // Java resolves localhost to IPv4, and so do the clients of a site that comes from Liberty.
      await once(server.listen({ host: host === 'localhost' ? '127.0.0.1' : host, port }), 'listening');
    } catch (error) {
      throw new BatchError(serverMessages.cannotListen(`${host ?? '*'}:${port}`, errorMessage(error)));
    }
    server.on('error', (error) => console.error(errorMessage(error)));
    server.on('connection', (socket) => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    });
    this.#servers.push(server);
    return (server.address() as AddressInfo).port;
  }
}

function redirectTo(url: string): RequestListener {
  return (request, response) => {
    const target = new URL(url);
    target.hostname = (request.headers.host ?? '').replace(/:\d+$/, '');
    const path = request.url?.startsWith('/') ? request.url : '/';
    response.writeHead(302, { Location: target.origin + path, Connection: 'close' }).end();
  };
}
