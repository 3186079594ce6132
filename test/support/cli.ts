import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { projectRoot } from './folders.js';

export const zbatchScript = join(projectRoot, 'dist/cli/zbatch.js');

/** Starts the real command in `cwd`. It is killed if it outlives the test. */
export function startZbatch(cwd: string, args: string[], env: Record<string, string> = {}, script = zbatchScript) {
  const child = spawn(process.execPath, [script, ...args], {
    cwd,
    env: { ...process.env, ZBATCH_HOME: '', ZBATCH_SERVER: '', ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      child.emit('output');
    });
  }
  const ended = once(child, 'close').then(([code, signal]) => ({
    code,
    signal,
    ...output,
    json: () => JSON.parse(output.stdout),
  }));

  /** Resolves with the match once the command has printed `pattern`. */
  async function printed(pattern: RegExp) {
    for (let isOver = false; ; ) {
      const match = pattern.exec(output.stdout + output.stderr);
      if (match) return match;
      if (isOver) throw new Error(`The command ended without printing ${pattern}:\n${output.stdout}${output.stderr}`);
      isOver = await Promise.race([once(child, 'output').then(() => false), ended.then(() => true)]);
    }
  }
  return { child, ended, printed };
}

export const zbatch = (...args: Parameters<typeof startZbatch>) => startZbatch(...args).ended;
