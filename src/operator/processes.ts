// What can be proven about other processes. Only a process on this host can be proven dead, or be ended.
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ProcessIdentity } from '../repository/leases.js';

const DEATH_PATIENCE_MS = 5000;
/** Linux reports 100 ticks to the second, whatever its own rate. */
const MICROS_PER_TICK = 10_000;

function readOrEmpty(read: () => string): string {
  try {
    return read().trim();
  } catch {
    return '';
  }
}

/** Containers can share a host name and yet not see each other's pids. */
const thisHost = `${hostname()} ${readOrEmpty(() => readlinkSync('/proc/self/ns/pid'))}`.trim();
const thisBoot = readOrEmpty(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
const HOST = `${thisHost} ${thisBoot}`.trim();

/** Those after the name in Linux's /proc/PID/stat. Elsewhere there is only an empty one. */
function statFields(pid: number): string[] {
  const stat = readOrEmpty(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

/** User and system time, with that of the commands that it has waited for. Undefined where there is no telling. */
export function cpuMicrosOf(pid: number): number | undefined {
  const ticks = statFields(pid).slice(11, 15);
  return ticks.length === 0 ? undefined : microsIn(ticks);
}

/** As `cpuMicrosOf`, but on every system, and finer than a tick. */
export function ownCpuMicros(): number {
  const { user, system } = process.cpuUsage();
  return user + system + microsIn(statFields(process.pid).slice(13, 15));
}

const microsIn = (ticks: readonly string[]) => ticks.reduce((sum, count) => sum + Number(count) * MICROS_PER_TICK, 0);

function statusOf(pid: number): { state: string; startToken: string } {
  const fields = statFields(pid);
  return { state: fields[0] ?? '', startToken: fields[19] ?? '' };
}

export function identify(pid: number): ProcessIdentity {
  return { host: HOST, pid, startToken: statusOf(pid).startToken };
}

export const hostNameOf = ({ host }: ProcessIdentity): string => host.split(' ')[0] ?? host;

export function isProvenDead({ host, pid, startToken }: ProcessIdentity): boolean {
  if (host !== HOST) return false;
  const now = statusOf(pid);
  if (now.startToken !== '') return now.state === 'Z' || now.startToken !== startToken;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** A servant leads its own process group, which also holds the commands that it started. */
export function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // Gone already, or another user's. The caller looks at what became of it.
  }
}

/** Ends a servant, if it is certain that the pid is still that servant's. Says whether it is now proven dead. */
export async function endServant(servant: ProcessIdentity): Promise<boolean> {
  const isSame =
    servant.host === HOST && servant.startToken !== '' && statusOf(servant.pid).startToken === servant.startToken;
  if (!isSame) return isProvenDead(servant);
  killGroup(servant.pid);
  const deadline = performance.now() + DEATH_PATIENCE_MS;
  while (!isProvenDead(servant) && performance.now() < deadline) await sleep(5);
  return isProvenDead(servant);
}
