import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** Each process as `pid parent`. Small Linux systems have no `ps`, and z/OS may have no /proc. */
function processTable(): string[] {
  if (!existsSync('/proc/self/stat')) {
    return spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' }).stdout?.split('\n') ?? [];
  }
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
        const [state, parent] = status.slice(status.lastIndexOf(')') + 2).split(' ');
        return state === 'Z' ? [] : `${pid} ${parent}`;
      } catch {
        return []; // It has just ended.
      }
    });
}

/** Those of `roots` that still run, and all their descendants. */
export function livingFamily(roots: readonly number[]): number[] {
  const table = processTable().map((line) => line.trim().split(/\s+/).map(Number));
  const family = new Set(roots.filter((root) => table.length === 0 || table.some(([pid]) => pid === root)));
  for (const member of family) {
    for (const [pid, parent] of table) if (parent === member && pid !== undefined) family.add(pid);
  }
  return [...family];
}

export function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended, or has become another user's.
    }
  }
}
