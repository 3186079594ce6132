import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Batchlet } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { requireDeployed } from '../../job/supplied-text.js';
import { commandMessages } from '../../messages/catalogue/batchlets.js';
import { BatchError } from '../../messages/errors.js';
import { codeTest } from './code-test.js';
import { splitCommand } from './command-line.js';
import { logLines } from './log-lines.js';
import { checkCommand, checkVariable } from './parameters-stay-data.js';

/** How long output may go on after the command has ended: something it left running may hold the pipes. */
const OUTPUT_GRACE_MS = 1000;

const START_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'it was not found. Check its name, PATH, and the first line if it is a script',
  EACCES: 'it is not executable. Use chmod +x',
  E2BIG: 'its arguments are too long. Pass large values in a file',
};

/** From the segments, since a variable that is empty must still be set. */
function variablesOf({ segments }: ArtifactContext): Record<string, string> {
  const entries = Object.entries(segments).filter(([property]) => property.startsWith('env.'));
  return Object.fromEntries(
    entries.map(([property, pieces]) => {
      const [name, text] = [property.slice('env.'.length), pieces.map((piece) => piece.text).join('')];
      checkVariable(name, { text, parameter: pieces.find(({ origin }) => origin !== 'definition')?.name });
      return [name, text];
    }),
  );
}

/** The command shares our process group, so that it dies with a killed servant. Its children are ended one by one. */
async function endFamily({ pid, exitCode, signalCode }: ChildProcess, graceMs: number): Promise<void> {
  if (pid === undefined || exitCode !== null || signalCode !== null) return;
  const { livingFamily, signalAll } = await import('./process-tree.js');
  let family = livingFamily([pid]);
  signalAll(family, 'SIGTERM');
  for (const deadline = Date.now() + graceMs; family.length > 0 && Date.now() < deadline; ) {
    await sleep(25);
    family = livingFamily(family);
  }
  signalAll(family, 'SIGKILL');
}

/** Runs a program with no shell. Its exit code becomes the step's exit status. */
export function commandBatchlet(context: ArtifactContext): Batchlet {
  const own = Object.entries(context.properties).filter(([name]) => !name.startsWith('env.'));
  const settings = new Settings('commandBatchlet', Object.fromEntries(own));
  settings.allowOnly(['command', 'directory', 'successCodes', 'stopTimeout']).required('command');
  requireDeployed('commandBatchlet', context.segments.command ?? []);
  const words = splitCommand(context.segments.command ?? []);
  checkCommand(words);
  const [name, ...args] = words.map(({ text }) => text);
  if (!name) throw settings.invalid('command', 'a program and its arguments');
  const program = name.includes('/') ? context.resourcePath(name) : name;
  const cwd = context.dataPath(settings.optional('directory') ?? '.');
  const env = { ...process.env, ...variablesOf(context) };
  const succeeded = codeTest(settings, 'successCodes', '0');
  const graceMs = (settings.number('stopTimeout') ?? 10) * 1000;

  let child: ChildProcess | undefined;
  let stopping: Promise<void> | undefined;
  const stop = () => {
    stopping ??= child ? endFamily(child, graceMs) : Promise.resolve();
  };

  async function run(): Promise<{ code: number | null; signal: string | null; lastError: string }> {
    const { spawn } = await import('node:child_process');
    let lastError = '';
    if (stopping || context.signal.aborted) {
      stop();
      return { code: null, signal: null, lastError };
    }
    const started = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
    child = started;
    await once(started, 'spawn');
    const closed = new Promise((resolve) => started.once('close', resolve));
    const endOutput = logLines(started.stdout, (line) => context.log.info(line));
    const endErrors = logLines(started.stderr, (line) => {
      lastError = line.trim() || lastError;
      context.log.warn(line);
    });
    await once(started, 'exit');
    await Promise.race([closed, sleep(OUTPUT_GRACE_MS, undefined, { ref: false }).then(() => nextTurn())]);
    endOutput();
    endErrors();
    return { code: started.exitCode, signal: started.signalCode, lastError };
  }

  return {
    stop,
    async process() {
      context.signal.addEventListener('abort', stop);
      const { code, signal, lastError } = await run()
        .catch((cause: NodeJS.ErrnoException) => {
          const known = existsSync(cwd) ? START_FAILURES[cause.code ?? ''] : `its directory ${cwd} does not exist`;
          throw new BatchError(commandMessages.cannotStart(program, known ?? cause.message), { cause });
        })
        .finally(() => context.signal.removeEventListener('abort', stop));
      await stopping;
      if (code !== null && succeeded(code)) return String(code);
      if (stopping) return undefined;
      if (code === null) throw new BatchError(commandMessages.killed(name, String(signal)));
      context.step.exitStatus = String(code);
      throw new BatchError(commandMessages.failed(name, code, lastError.slice(0, 300)));
    },
  };
}
