import { randomInt } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  constants,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import { adapterMessages, nativeMessages } from '../../messages/catalogue/local-adapter.js';
import { BatchError } from '../../messages/errors.js';
import type { AdapterAddon, Segment } from '../../zos/local-adapter.js';

const MAX_SOCKET_PATH = 107;
/** A segment has its key only until its client has attached it. */
const KEY_COUNT = 2048;

/** Whatever the umask, other users must be able to reach the socket. One that exists keeps the mode that the site gave it. */
function makeFolders(folder: string): void {
  const outermost = mkdirSync(folder, { recursive: true, mode: 0o755 });
  for (let made = folder; outermost && made.length >= outermost.length; made = dirname(made)) chmodSync(made, 0o755);
}

/**
 * A three-part name, held by a lock that ends with the process. The lock's file says which keys its holder gives to
 * segments, so the next holder can remove any that a kill has left.
 */
export class ServerName {
  readonly folder: string;
  readonly socketPath: string;
  readonly #addon: AdapterAddon;
  readonly #lock: number;
  readonly #firstKey = randomInt(KEY_COUNT, 2 ** 31 - KEY_COUNT);

  constructor(addon: AdapterAddon, name: string) {
    this.#addon = addon;
    this.folder = addon.folderOf(name);
    this.socketPath = join(this.folder, 'socket');
    if (Buffer.byteLength(this.socketPath) > MAX_SOCKET_PATH)
      throw new BatchError(adapterMessages.pathTooLong(this.socketPath));
    this.#lock = this.#openLock();
    try {
      if (!addon.tryLock(this.#lock)) throw new BatchError(adapterMessages.nameInUse(this.folder));
      this.#clearUp();
    } catch (error) {
      this.release();
      throw error;
    }
  }

  createSegment(uid: number): Segment {
    for (let offset = 0; offset < KEY_COUNT; offset++) {
      const segment = this.#addon.createSegment(this.#firstKey + offset, uid);
      if (segment) return segment;
    }
    throw new Error('Every key for shared memory is taken.');
  }

  release(): void {
    closeSync(this.#lock);
  }

  #openLock(): number {
    try {
      makeFolders(this.folder);
      const culprit = this.#addon.unguardedPart(this.folder);
      if (culprit !== undefined) throw new BatchError(nativeMessages.unguarded(culprit));
      const { uid } = statSync(this.folder);
      if (uid !== process.geteuid?.()) throw new Error(`its owner is user ${uid}`);
      return openSync(join(this.folder, 'lock'), constants.O_RDWR | constants.O_CREAT, 0o600);
    } catch (error) {
      throw error instanceof BatchError
        ? error
        : new BatchError(adapterMessages.notOurFolder(this.folder, errorMessage(error)));
    }
  }

  #clearUp(): void {
    const [firstKey = 0, pid = 0] = readFileSync(this.#lock, 'latin1').split(' ').map(Number);
    for (let offset = 0; firstKey > 0 && offset < KEY_COUNT; offset++)
      this.#addon.removeLeftSegment(firstKey + offset, pid);
    ftruncateSync(this.#lock);
    writeSync(this.#lock, `${this.#firstKey} ${process.pid}\n`, 0);
    rmSync(this.socketPath, { force: true });
  }
}
