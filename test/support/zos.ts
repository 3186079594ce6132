import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { applyRacfCommands } from '../../src/zos/emulation/racf/apply.js';
import { readRacfCommands } from '../../src/zos/emulation/racf/commands.js';
import { projectRoot, tempFolder } from './folders.js';

export const shippedRacf = (): string =>
  ['ZBTSYS', 'ZBTSERV', 'ZBTUSER', 'ZBTDATA']
    .map((name) => readFileSync(join(projectRoot, `racf/${name}.racf`), 'utf8'))
    .join('');

/** Gives the warnings' texts. */
export const racf = async (commands: string): Promise<string[]> =>
  (await applyRacfCommands(readRacfCommands(commands, 'commands'))).map(({ text }) => text);

/** Makes `folder` the emulated system of this process and its children, for one test. */
export function useSystem(folder = tempFolder(), user = '') {
  vi.stubEnv('ZBATCH_ZOS_DIR', folder);
  vi.stubEnv('_BPX_USERID', user);
  onTestFinished(() => void vi.unstubAllEnvs());
  /** Without the times. */
  const syslog = () => readFileSync(join(folder, 'console/syslog'), 'utf8').replace(/^.{20}/gm, '');
  return { folder, syslog };
}
