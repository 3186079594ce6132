import { execFile, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { ACT_STEP, jobXml } from './clients.js';
import { projectRoot, tempFolder } from './folders.js';
import { runServer, type ServerSetup, serverFolder } from './server.js';

export const native = (...path: string[]) => join(projectRoot, 'native', ...path);
export const execute = promisify(execFile);
export const buildNative = () => execute(process.execPath, [native('build.mjs')]);

export const NAME = 'LIBERTY+BATCH+MANAGER';
export const adapterXml = (inside = '', more = '') =>
  `<zosLocalAdapters wolaGroup="LIBERTY" wolaName2="BATCH" wolaName3="MANAGER" ${more}>${inside}</zosLocalAdapters>`;

/** "act" ends at once, or with `mode` fails or waits for a stop. "ask" ends with what HOST/ANSWER tells it. */
export const NATIVE_APPLICATION = {
  'jobs/act.xml': jobXml('act', ACT_STEP),
  'jobs/ask.xml': jobXml(
    'ask',
    `<batchlet ref="ask"><properties><property name="ms" value="#{jobParameters['ms']}"/></properties></batchlet>`,
  ),
  'package.json': '{"type":"module"}',
  'index.js': `
    import { once } from 'node:events';
    import { existsSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    export default {
      services: {
        echo: (request) => request,
        who: (_request, { caller, codepage }) => \`\${caller.name} \${caller.roles} \${codepage}\`,
        pid: () => String(process.pid),
        throw() { throw new Error('100% wrong'); },
        number: () => 7,
        exit: () => process.exit(3),
        hang: (_request, { log }) => new Promise(() => log.info('hanging')),
      },
      artifacts: {
        act: ({ properties: { mode, exit }, job, signal }) => ({
          async process() {
            console.log('printed by the job');
            if (exit) job.exitStatus = exit;
            if (mode === 'fail') throw new Error('Told to fail.');
            if (mode === 'wait' && !signal.aborted) await once(signal, 'abort');
            while (mode === 'hold' && !existsSync('go')) await setTimeout(10);
          },
        }),
        ask: ({ job, properties: { ms = 100_000 }, callHosted }) => ({
          async process() {
            job.exitStatus = String(await callHosted('HOST/ANSWER', Buffer.from('question'), { timeoutMs: Number(ms) }));
          },
        }),
      },
    };`,
};

/** One that other users can enter. */
export function publicFolder(files = {}): string {
  const folder = tempFolder(files);
  chmodSync(folder, 0o755);
  return folder;
}

export function adapterPlace({ xml = adapterXml(), env, ...setup }: ServerSetup = {}) {
  return serverFolder({
    xml,
    applications: { Native: NATIVE_APPLICATION },
    env: { ZBATCH_ADAPTER_DIR: publicFolder(), ...env },
    ...setup,
  });
}

export async function startAdapterServer(setup?: ServerSetup) {
  await buildNative();
  return runServer(adapterPlace(setup));
}

type Place = { readonly env: Record<string, string> };

/** It can reach only the servers in the place's own folder. */
export function startProgram({ env }: Place, [program, ...args]: string[], options: SpawnOptions = {}) {
  const child = spawn(program, args, { ...options, env: { PATH: process.env.PATH, ...env, ...options.env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = createInterface({ input: child.stdout });
  const printed: string[] = [];
  lines.on('line', (line) => printed.push(line));
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[code], stderr]) => ({
    code,
    stderr,
    lines: printed,
    stdout: printed.join('\n'),
  }));
  let taken = 0;
  async function nextLine(): Promise<string> {
    if (taken === printed.length) await Promise.race([once(lines, 'line'), ended]);
    return printed[taken++] ?? `The program ended: ${(await ended).stderr}`;
  }
  function ask(line: string) {
    child.stdin.write(`${line}\n`);
    return nextLine();
  }
  return { child, ended, nextLine, ask };
}

/** `command` is split at its blanks. */
export const startZosClient = (
  place: Place,
  command: string,
  options?: SpawnOptions,
  program = [native('batchManagerZos')],
) => startProgram(place, [...program, ...command.split(' '), `--batchManager=${NAME}`], options);

export const sourcesIn = (folder: string) =>
  readdirSync(native(folder))
    .filter((file) => file.endsWith('.c'))
    .map((file) => native(folder, file));

export const C_FLAGS = [
  '-std=c11',
  '-D_GNU_SOURCE',
  '-Wall',
  '-Wextra',
  '-Werror',
  '-pthread',
  `-I${native('client')}`,
];

/** Compiles the clients' sources once, and gives a function that links a program of test/native, or the command. */
export async function compileClients(compiler: string, flags: string[]) {
  const cwd = publicFolder();
  const compile = (...args: string[]) => execute(compiler, [...C_FLAGS, ...flags, ...args], { cwd });
  const shared = [native('adapter/frame.c'), native('adapter/rendezvous.c')];
  await compile('-c', ...shared, ...['client', 'client/library', 'client/batch-manager'].flatMap(sourcesIn));
  const objects = readdirSync(cwd).filter((file) => file !== 'main.o');
  return async (name: string) => {
    await compile(
      '-o',
      name,
      name === 'batchManagerZos' ? 'main.o' : join(projectRoot, 'test/native', `${name}.c`),
      ...objects,
    );
    return join(cwd, name);
  };
}

/** The System V segments that a process has created and that still exist. */
export function segmentsOf(pid: number) {
  const rows = readFileSync('/proc/sysvipc/shm', 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.trim().split(/\s+/));
  return rows
    .filter((row) => Number(row[4]) === pid)
    .map(([, id, mode, , , , , owner]) => ({ id, mode: mode.slice(-3), owner: Number(owner) }));
}
