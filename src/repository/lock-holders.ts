import { readFileSync, statSync } from 'node:fs';

/** The name under which a servant shows in the process table. */
export const SERVANT_TITLE = 'zbatch-servant';

export interface LockHolder {
  readonly pid: number;
  readonly command: string;
}

/** Who holds the write lock of a SQLite file. Only Linux can tell. */
export function lockHolder(file: string | undefined): LockHolder | undefined {
  try {
    // In WAL mode the writer locks byte 120 of the shared-memory file.
    const lock = new RegExp(`WRITE\\s+(\\d+) \\w+:\\w+:${statSync(`${file}-shm`).ino} 120 `);
    const pid = Number(lock.exec(readFileSync('/proc/locks', 'utf8'))?.[1]);
    return { pid, command: readFileSync(`/proc/${pid}/comm`, 'utf8').trim() };
  } catch {
    return undefined;
  }
}

export function describeHolder(holder: LockHolder | undefined): string {
  return holder ? `process ${holder.pid} (${holder.command})` : 'another process';
}
