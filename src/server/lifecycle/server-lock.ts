// One process at a time runs a server. Each makes the next numbered claim file, which only one can do, and only once
// the holder of the last is dead. Where that cannot be proven (another container, a reboot, no /proc), the holder
// counts as alive for as long as it keeps touching its file. So a file left behind never has to be removed by hand.
import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hostNameOf, identify, isProvenDead } from '../../operator/processes.js';
import type { ProcessIdentity } from '../../repository/leases.js';
import { type ServerFolders, workareaOf } from '../config/server-folders.js';

export const HEARTBEAT_MS = 1000;
const SILENCE_MS = 8000;

const lockFolder = (folders: ServerFolders) => join(workareaOf(folders), 'lock');

function newestClaim(folder: string): number {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return Math.max(0, ...names.filter((name) => /^\d+$/.test(name)).map(Number));
}

function readClaim(file: string): ProcessIdentity | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    // A power cut can leave it empty.
    if (error instanceof SyntaxError || (error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

export const isOnThisHost = ({ host, pid }: ProcessIdentity): boolean => identify(pid).host === host;

export const describeHolder = (holder: ProcessIdentity): string =>
  `with process ID ${holder.pid} on ${hostNameOf(holder)}`;

async function livingHolder(file: string): Promise<ProcessIdentity | undefined> {
  const holder = readClaim(file);
  if (!holder || isProvenDead(holder)) return undefined;
  if (isOnThisHost(holder) && holder.startToken !== '') return holder;
  const touchedAt = () => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const first = touchedAt();
  if (first === 0) return undefined;
  for (const deadline = performance.now() + SILENCE_MS; performance.now() < deadline; await sleep(100)) {
    if (touchedAt() !== first) return touchedAt() === 0 ? undefined : holder;
  }
  return undefined;
}

export function runningProcess(folders: ServerFolders): Promise<ProcessIdentity | undefined> {
  const folder = lockFolder(folders);
  return livingHolder(join(folder, String(newestClaim(folder))));
}

export class ServerLock {
  readonly #folder: string;
  readonly #number: number;

  /** Gives the holder instead, if there is one. */
  static async acquire(folders: ServerFolders): Promise<ServerLock | ProcessIdentity> {
    const folder = lockFolder(folders);
    mkdirSync(folder, { recursive: true });
    for (;;) {
      const last = newestClaim(folder);
      const holder = await livingHolder(join(folder, String(last)));
      if (holder) return holder;
      const lock = new ServerLock(folder, last + 1);
      if (lock.#claim()) return lock;
    }
  }

  private constructor(folder: string, number: number) {
    this.#folder = folder;
    this.#number = number;
  }

  /** Call it every `HEARTBEAT_MS`. False if this process was silent for so long that another has taken over. */
  keep(): boolean {
    const newest = newestClaim(this.#folder);
    if (newest === this.#number) this.#touch(new Date());
    // Somebody has cleared the workarea.
    if (newest < this.#number) mkdirSync(this.#folder, { recursive: true });
    return newest === this.#number || (newest === 0 && this.#claim());
  }

  release(): void {
    if (newestClaim(this.#folder) === this.#number) this.#touch(new Date(0));
  }

  #touch(time: Date): void {
    utimesSync(join(this.#folder, String(this.#number)), time, time);
  }

  #claim(): boolean {
    const draft = join(this.#folder, `draft-${crypto.randomUUID()}`);
    try {
      // By way of a link, so that nobody reads a claim that is half written.
      writeFileSync(draft, JSON.stringify(identify(process.pid)));
      linkSync(draft, join(this.#folder, String(this.#number)));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    } finally {
      rmSync(draft, { force: true });
    }
    const earlier = readdirSync(this.#folder).filter((name) => Number(name) < this.#number);
    for (const name of earlier) rmSync(join(this.#folder, name), { force: true });
    return newestClaim(this.#folder) === this.#number;
  }
}
