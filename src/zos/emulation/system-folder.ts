import { spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** What stands in for one z/OS system on Linux. native/emulation/system knows the same layout. */
export function systemFolder(...parts: string[]): string {
  const { ZBATCH_ZOS_DIR, ZBATCH_HOME } = process.env;
  return resolve(ZBATCH_ZOS_DIR || join(ZBATCH_HOME || '.zbatch', 'zos'), ...parts);
}

export function prepareSystemFolder(): void {
  for (const part of ['racf', 'console', 'active', 'input', 'spool', 'proclib'])
    mkdirSync(systemFolder(part), { recursive: true, mode: 0o770 });
}

/** Runs a command of ours that outlives this process, as an address space does. */
export function startDetached(args: readonly string[], output: number | 'ignore' = 'ignore'): void {
  const script = join(import.meta.dirname, '../../../dist/cli/zbatch.js');
  const env = { ...process.env, ZBATCH_ZOS_DIR: systemFolder() };
  spawn(process.execPath, [script, ...args], { env, detached: true, stdio: ['ignore', output, output] }).unref();
}

export const startInitiator = (): void => startDetached(['jes', 'initiator']);
