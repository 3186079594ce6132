import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { messagingMessages } from '../../../messages/catalogue/messaging.js';
import { BatchError, InvalidInputError } from '../../../messages/errors.js';
import { emulatorFaults } from '../reasons.js';
import { Conversation } from './conversation.js';
import { Disk } from './disk.js';
import { type Definitions, QueueManager } from './queue-manager.js';
import { frameOf, Request, readFrames } from './wire.js';

const NATIVE = join(import.meta.dirname, '../../../../native');
const MAX_SOCKET_PATH = 107;

export interface RunningQueueManager {
  readonly port: number;
  /** What a process needs in order to load the stand-in library and to find this queue manager by name. */
  readonly environment: Record<string, string>;
  stop(): Promise<void>;
}

function converse(manager: QueueManager, socket: Socket): Promise<void> {
  const conversation = new Conversation(manager);
  const answer = async (frame: Buffer) => socket.write(frameOf(await conversation.answer(new Request(frame))));
  readFrames(socket, (frame) => answer(frame).catch(() => socket.destroy()));
  socket.on('error', () => {});
  return new Promise((done) => socket.on('close', () => done(conversation.end())));
}

/** Listens on loopback for client mode, and on a socket in its own folder under `home` for bindings mode. */
export async function startQueueManager(
  home: string,
  port: number,
  definitions: Definitions,
): Promise<RunningQueueManager> {
  const { name } = definitions;
  if (!/^\w[\w.]{0,47}$/.test(name)) throw new InvalidInputError(messagingMessages.badQueueManagerName(name));
  const fail = (cause: string) => new BatchError(messagingMessages.queueManagerCannotStart(name, cause));
  const managers = resolve(home, 'queue-managers');
  const folder = join(managers, name);
  const path = join(folder, 'socket');
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH) throw fail(emulatorFaults.longPath(path));
  await promisify(execFile)(process.execPath, [join(NATIVE, 'build.mjs')]).catch(({ stderr }) => {
    throw fail(emulatorFaults.notBuilt(stderr));
  });

  const conversations = new Map<Socket, Promise<unknown>>();
  const [local, network] = [createServer(), createServer({ noDelay: true })];
  let disk: Disk | undefined;
  async function stop(): Promise<void> {
    for (const server of [local, network]) server.close();
    for (const socket of conversations.keys()) socket.destroy();
    await Promise.all(conversations.values());
    disk?.close();
  }

  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    disk = new Disk(folder);
    const manager = new QueueManager(definitions, disk);
    const accept = (socket: Socket) => {
      conversations.set(
        socket,
        converse(manager, socket).then(() => conversations.delete(socket)),
      );
    };
    // The lock on the disk shows that a socket found here was left by a queue manager that died.
    rmSync(path, { force: true });
    await once(local.on('connection', accept).listen(path), 'listening');
    await once(network.on('connection', accept).listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    await stop();
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'SQLITE_BUSY') throw fail(emulatorFaults.running(folder));
    throw fail(code === 'EADDRINUSE' ? emulatorFaults.portTaken(port) : message);
  }

  const libraries = [join(NATIVE, 'build/Release'), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  return {
    port: (network.address() as AddressInfo).port,
    environment: { LD_LIBRARY_PATH: libraries, MQIJS_PREFER_INSTALLED_LIBRARY: '1', ZBATCH_QUEUE_MANAGERS: managers },
    stop,
  };
}
