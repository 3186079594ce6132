import { readFileSync, statSync } from 'node:fs';

/** Who holds the write lock of a SQLite file, in words. Only Linux can tell. */
export function describeLockHolders(file: string | undefined): string {
  try {
    // In WAL mode the writer locks one byte of the shared-memory file.
    const { ino } = statSync(`${file}-shm`);
    const locks = readFileSync('/proc/locks', 'utf8').matchAll(new RegExp(`WRITE\\s+(\\d+) \\w+:\\w+:${ino} `, 'g'));
    const holders = [...new Set(Array.from(locks, ([, pid]) => pid))];
    const named = holders.map((pid) => `process ${pid} (${readFileSync(`/proc/${pid}/comm`, 'utf8').trim()})`);
    return named.join(' and ') || 'another process';
  } catch {
    return 'another process';
  }
}
