// The local adapter's addon. native/adapter/protocol.h describes the protocol, and has the same numbers.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { adapterMessages } from '../messages/catalogue/local-adapter.js';
import { BatchError } from '../messages/errors.js';
import type { Message } from '../messages/message.js';

const BUILT = join(import.meta.dirname, '../../native/build/Release');
const PARTS = ['adapter.node', 'batchManagerZos', ...(String(process.platform) === 'os390' ? [] : ['libzbatch.so'])];

export const PROTOCOL_MARK = 0x5a425401;
export const MAX_NAME_BYTES = 256;
export const MAX_DATA_BYTES = 4 * 2 ** 20;
export const BELL = 0;

export const FRAME = {
  hello: 1,
  invoke: 2,
  receive: 3,
  command: 4,
  done: 5,
  failed: 6,
  request: 7,
  print: 8,
  printError: 9,
  createFile: 10,
  writeFile: 11,
  closeFile: 12,
  saveToken: 13,
  subscribe: 14,
  awaitEvent: 15,
  heartbeat: 16,
  exit: 17,
} as const;

/** Those of native/client/zbatch.h that a server gives. */
export const OUTCOME = {
  ok: 0,
  tooBig: 8018,
  noService: 8100,
  serviceFailed: 8102,
  notAuthorized: 8104,
  timedOut: 8106,
  noAccess: 12014,
  noResources: 12116,
} as const;

/** A process at the other end of a socket, as the operating system knows it. */
export interface Peer {
  readonly uid: number;
  readonly user: string;
  readonly groups: readonly string[];
}

export interface Segment {
  readonly id: number;
  readonly key: number;
}

/** The name and user have a character for each byte. */
type FrameMaker<Made> = (
  type: number,
  isEbcdic: boolean,
  code: number,
  name: string,
  user: string,
  data?: Buffer,
) => Made;

export interface AdapterAddon {
  folderOf(serverName: string): string;
  /** The folder that would let a stranger put a socket in this one, if any. */
  unguardedPart(folder: string): string | undefined;
  /** The lock lasts until the file is closed or the process ends. */
  tryLock(fd: number): boolean;
  identifyPeer(socketFd: number): Promise<Peer>;
  /** Only this user and `uid` can attach it. Undefined if the key is taken. */
  createSegment(key: number, uid: number): Segment | undefined;
  /** From then on it is gone as soon as those who have it attached are. */
  unlistSegment(segment: Segment): void;
  closeSegment(segment: Segment): void;
  /** Removes it only if this user created it, in process `pid`. */
  removeLeftSegment(key: number, pid: number): void;
  /** Undefined if the segment holds no frame. */
  takeFrame<Made>(segment: Segment, make: FrameMaker<Made>): Made | undefined;
  /** Gives whether the client must be woken. */
  putFrame(segment: Segment, type: number, code: number, name: Uint8Array, user: Uint8Array, data: Uint8Array): boolean;
}

/** Whether the addon, the C library and batchManagerZos are built, and if not, what to do. */
export function localAdapterBuild():
  | { readonly isBuilt: true }
  | { readonly isBuilt: false; readonly remedy: Message } {
  const missing = PARTS.filter((part) => !existsSync(join(BUILT, part)));
  return missing.length === 0
    ? { isBuilt: true }
    : { isBuilt: false, remedy: adapterMessages.notBuilt(missing.join(', ')) };
}

export function loadAdapterAddon(): AdapterAddon {
  const build = localAdapterBuild();
  if (!build.isBuilt) throw new BatchError(build.remedy);
  return createRequire(import.meta.url)(join(BUILT, 'adapter.node'));
}
