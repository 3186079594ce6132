// Lets native programs on this system in, and answers their frames.
import { once, setMaxListeners } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../../engine/failure.js';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { type AdapterAddon, FRAME, loadAdapterAddon, OUTCOME, type Peer } from '../../zos/local-adapter.js';
import type { Admitted, LocalAccess } from './access.js';
import { type Client, type LocalServer, originOf } from './client.js';
import type { HostedServices } from './hosted-services.js';
import { type Answer, ClientGone, type Frame, greeting, Link } from './link.js';
import { runCommand } from './run-command.js';
import { ServerName } from './server-name.js';
import type { Services } from './services.js';

const MAX_CONNECTIONS = { perUser: 500, perServer: 1000 };
const HELLO_PATIENCE_MS = 60_000;
/** At a stop, for a client to be told how its job ended. */
const CLOSE_PATIENCE_MS = 5000;
const REPEAT_WARNING_MS = 10_000;

export interface AdapterSetup {
  readonly name: string;
  readonly server: LocalServer;
  readonly access: LocalAccess;
  readonly services: Services;
  readonly hosted: HostedServices;
}

/** Node has no public way to a socket's descriptor. */
const descriptorOf = (socket: Socket) => (socket as unknown as { _handle: { fd: number } })._handle.fd;

export class LocalAdapter {
  readonly #setup: AdapterSetup;
  readonly #addon: AdapterAddon = loadAdapterAddon();
  readonly #name: ServerName;
  readonly #listener: Server = createServer((socket) => this.#accept(socket));
  readonly #sockets = new Map<Socket, Promise<unknown>>();
  readonly #users = new Map<Link, string>();
  /** The commands and calls under way. */
  readonly #busy = new Set<Promise<unknown>>();
  readonly #warnings = new Set<string>();

  static async open(setup: AdapterSetup): Promise<LocalAdapter> {
    const adapter = new LocalAdapter(setup);
    await adapter.#listen().catch(async (error) => {
      await adapter.close();
      throw error;
    });
    return adapter;
  }

  private constructor(setup: AdapterSetup) {
    this.#setup = setup;
    this.#name = new ServerName(this.#addon, setup.name);
    setMaxListeners(0, setup.server.closing);
  }

  /** Abort the server's `closing` first, so that waits end. */
  async close(): Promise<void> {
    this.#listener.close();
    await Promise.race([Promise.allSettled(this.#busy), sleep(CLOSE_PATIENCE_MS, undefined, { ref: false })]);
    for (const socket of this.#sockets.keys()) socket.destroy();
    await this.#setup.services.close();
    await Promise.all(this.#sockets.values());
    this.#name.release();
  }

  async #listen(): Promise<void> {
    const { folder, socketPath } = this.#name;
    await once(this.#listener.listen(socketPath), 'listening');
    this.#listener.on('error', (error) => this.#warn('somebody', error));
    // Who may stay is decided once the kernel has said who it is.
    chmodSync(socketPath, 0o666);
    this.#setup.server.log(adapterMessages.listening(this.#setup.name, folder));
  }

  #accept(socket: Socket): void {
    socket.on('error', () => {});
    const ended = this.#admit(socket).catch((error) => this.#warn('somebody', error));
    this.#sockets.set(socket, ended);
    ended.then(() => {
      socket.destroy();
      this.#sockets.delete(socket);
    });
  }

  async #admit(socket: Socket): Promise<void> {
    const peer = await this.#addon.identifyPeer(descriptorOf(socket));
    const admitted = await this.#setup.access.admit(peer);
    if (socket.destroyed) return;
    if (!admitted) {
      socket.write(greeting(OUTCOME.noAccess));
      return this.#logOnce(adapterMessages.callerRefused(peer.user));
    }
    let link: Link | undefined;
    try {
      link = this.#link(socket, peer);
      await this.#converse(link, admitted);
    } catch (error) {
      if (!link) socket.write(greeting(OUTCOME.noResources));
      if (!(error instanceof ClientGone)) this.#warn(peer.user, error);
    } finally {
      link?.close();
    }
  }

  #link(socket: Socket, { user, uid }: Peer): Link {
    const { perUser, perServer } = MAX_CONNECTIONS;
    const own = [...this.#users.values()].filter((other) => other === user);
    if (own.length >= perUser || this.#users.size >= perServer)
      throw new BatchError(adapterMessages.tooManyConnections(perUser, perServer));
    const link = new Link(this.#addon, socket, this.#name.createSegment(uid));
    this.#users.set(link, user);
    link.closed.addEventListener('abort', () => this.#users.delete(link));
    return link;
  }

  async #converse(link: Link, admitted: Admitted): Promise<void> {
    const { server, services, hosted } = this.#setup;
    const timer = setTimeout(() => link.refuse(), HELLO_PATIENCE_MS);
    const hello = await link.greet().finally(() => clearTimeout(timer));
    if (hello.type !== FRAME.hello) throw link.refuse();
    const caller = { ...admitted.caller, address: 'local' };
    const client: Client = { server, link, caller, service: server.service.as(caller), origin: originOf(hello.user) };
    const registration = hello.name;
    const host = registration !== '' && admitted.mayHost(registration) ? hosted.join(registration, link) : undefined;

    for (let answer: Answer = { type: FRAME.done }; ; ) {
      const frame: Frame = await link.exchange(answer);
      if (frame.type === FRAME.command) return this.#whileBusy(runCommand(client, frame.data));
      if (frame.type === FRAME.invoke) answer = await this.#whileBusy(services.invoke(client, frame));
      else if (frame.type !== FRAME.receive) throw link.refuse();
      else if (host) answer = await host.serveOne(frame.name, frame.code);
      else answer = link.failure(OUTCOME.notAuthorized, adapterMessages.mayNotHost(caller.name, registration));
    }
  }

  async #whileBusy<Result>(work: Promise<Result>): Promise<Result> {
    this.#busy.add(work);
    try {
      return await work;
    } finally {
      this.#busy.delete(work);
    }
  }

  #warn(user: string, error: unknown): void {
    this.#logOnce(adapterMessages.connectionFailed(user, errorMessage(error)));
  }

  /** A client that tries again in a loop must not flood the log. */
  #logOnce(warning: Message): void {
    if (this.#warnings.has(warning.text)) return;
    this.#warnings.add(warning.text);
    setTimeout(() => this.#warnings.delete(warning.text), REPEAT_WARNING_MS).unref();
    this.#setup.server.log(warning);
  }
}
