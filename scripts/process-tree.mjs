// Linux only, for tests and benchmarks.
import { readdirSync, readFileSync } from 'node:fs';

/** Undefined for a process that has gone. */
export function processStatus(pid) {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const field = (name) => new RegExp(`^${name}:\\s+(\\S+)`, 'm').exec(status)?.[1];
    return {
      pid: Number(pid),
      parent: Number(field('PPid')),
      isFrozen: field('State') === 'T',
      peakBytes: Number(field('VmHWM') ?? 0) * 1024,
    };
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return undefined;
    throw error;
  }
}

export const childrenOf = (parent) =>
  readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map(processStatus)
    .filter((status) => status?.parent === parent);
