import { accessSync, constants, readFileSync, statfsSync } from 'node:fs';

const IN_MEMORY = '/dev/shm';
const ROOM_BYTES = 4 * 2 ** 30;

/** Tests kill processes, not the machine, so their many syncs need no disk. A container's /dev/shm is often unfit. */
export function memoryFolder(): string | undefined {
  try {
    accessSync(IN_MEMORY, constants.W_OK);
    const { bavail, bsize } = statfsSync(IN_MEMORY);
    const runsNoPrograms = new RegExp(` ${IN_MEMORY} .*noexec`).test(readFileSync('/proc/mounts', 'utf8'));
    return bavail * bsize >= ROOM_BYTES && !runsNoPrograms ? IN_MEMORY : undefined;
  } catch {
    return undefined;
  }
}
