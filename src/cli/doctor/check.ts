import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import type { Awaitable } from '../../job/artifacts.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import type { Message } from '../../messages/message.js';

/** Tries one thing for real, and changes nothing. */
export interface Check {
  /** Scripts find it by this. */
  readonly id: string;
  /** Only some jobs need it, so its lack is `missing` and not `failed`. */
  readonly isOptional?: boolean;
  /** The id of an earlier check. Unless that has passed this one is skipped, so that one cause is told once. */
  readonly needs?: string;
  /** What to do if `run` throws. */
  readonly fix: Message;
  /** Says what it found. With a `fix` that is a warning. */
  run(): Awaitable<string | { readonly detail: string; readonly fix: Message }>;
}

export interface Finding {
  readonly id: string;
  readonly status: 'ok' | 'warning' | 'missing' | 'failed' | 'skipped';
  readonly detail: string;
  readonly fix: Message | null;
}

const PATIENCE_SECONDS = 45;

export async function perform(check: Check, earlier: readonly Finding[]): Promise<Finding> {
  const { id, needs, fix } = check;
  if (earlier.some((finding) => finding.id === needs && finding.status !== 'ok' && finding.status !== 'warning'))
    return { id, status: 'skipped', detail: `it needs ${needs}`, fix: null };
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, PATIENCE_SECONDS * 1000, `no answer in ${PATIENCE_SECONDS} seconds`);
  });
  try {
    const found = await Promise.race([check.run(), silence]);
    if (typeof found === 'string') return { id, status: 'ok', detail: hidePasswords(found), fix: null };
    return { id, status: 'warning', detail: hidePasswords(found.detail), fix: found.fix };
  } catch (error) {
    return {
      id,
      status: check.isOptional ? 'missing' : 'failed',
      detail: errorMessage(error).replace(/^Error: /, ''),
      fix,
    };
  } finally {
    clearTimeout(timer);
  }
}

/** The first line that a program prints. If it fails, the error has the first line of its complaint. */
export function firstLineOf(command: string, args: readonly string[], cwd?: string): Promise<string> {
  const firstLine = (text: string) => text.trim().split('\n', 1)[0] ?? '';
  return new Promise((resolve, reject) => {
    execFile(
      command,
      args,
      { cwd, timeout: PATIENCE_SECONDS * 1000, killSignal: 'SIGKILL' },
      (error, stdout, stderr) => {
        if (!error) resolve(firstLine(stdout));
        else if (error.code === 'ENOENT') reject(new Error(`${command} is not on the PATH`));
        else
          reject(new Error(firstLine(stderr) || `${command} ended with ${error.signal ?? `exit code ${error.code}`}`));
      },
    );
  });
}

/** Runs code in a process of its own, since loading native code can crash or print. It has `require`, as from here. */
export function tryInChild(code: string): Promise<string> {
  const script = `
    const require = (await import('node:module')).createRequire(${JSON.stringify(import.meta.url)});
    const { log, error } = console;
    console.log = console.error = console.warn = () => {};
    try { log(await (async () => { ${code} })()); }
    catch (thrown) { error(thrown?.message ?? thrown); process.exitCode = 1; }`;
  return firstLineOf(process.execPath, ['--no-warnings', '--input-type=module', '--eval', script]);
}

export async function inScratchFolder<Result>(use: (folder: string) => Awaitable<Result>, parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'zbatch-doctor-'));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const isZos = (process.platform as string) === 'os390';
