import { readFileSync } from 'node:fs';

/** The bytes that a process holds in memory, Buffers included and mapped files not. 0 where there is no /proc. */
export function residentBytes(pid: number): number {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'latin1');
    return Number((/^RssAnon:\s*(\d+)/m.exec(status) ?? /^VmRSS:\s*(\d+)/m.exec(status))?.[1] ?? 0) * 1024;
  } catch {
    return 0;
  }
}
