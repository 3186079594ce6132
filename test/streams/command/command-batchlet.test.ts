import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { commandBatchlet } from '../../../src/index.js';
import { livingFamily } from '../../../src/streams/command/process-tree.js';
import { substitutedContext } from '../../support/context.js';
import { tempFolder } from '../../support/folders.js';

const P = "#{jobParameters['p']}";

async function run(command: string, p = '', more = {}) {
  const context = substitutedContext({ command, ...more }, { p });
  return { status: await commandBatchlet(context).process(), logged: context.logged };
}

test.each(['two words', `it's "quoted"`, '$(echo x); echo `y` | cat *', '', '\\'])(
  'the parameter %j stays one argument',
  async (p) => {
    const { logged } = await run(`printf [%s] ${P} --name=${P} "a ${P}" '${P}'`, p);
    expect(logged).toEqual([`info [${p}][--name=${p}][a ${p}][${p}]`]);
  },
);

test("the job's own quotes and backslashes work as in a shell, and nothing is expanded", async () => {
  const { logged } = await run(String.raw`printf [%s] 'a  b' "c \"d\"" e\ f '' $HOME * '|' 'g\' "\n"`);
  expect(logged).toEqual([String.raw`info [a  b][c "d"][e f][][$HOME][*][|][g\][\n]`]);
});

test.each([
  P,
  `/bin/${P} x`,
  `sh -c ${P}`,
  `/bin/bash -o pipefail -ec 'echo ${P}'`,
  `sh ${P} x`,
  `sh -c -- ${P}`,
  `env A=1 ${P}`,
  `env -u A ${P}`,
  `timeout 5 nice -n 1 sh -c "echo ${P}"`,
  `node -e ${P}`,
  `python3 -c 'print(${P})'`,
])('a parameter cannot be the program or the script of: %s', async (command) => {
  await expect(run(command, 'true')).rejects.toThrow(/ZBT4204E.*"p"/);
});

test('a parameter may follow a script, but not as an option of its interpreter or in a variable that loads code', async () => {
  expect((await run(`env A=1 sh -c 'echo "$1"' sh ${P}`, '-c; x')).logged).toEqual(['info -c; x']);
  expect((await run(`node -p process.argv[1] ${P}`, 'x')).logged).toEqual(['info x']);
  expect((await run(`node -p process.argv[1] -- ${P}`, '--eval=1')).logged).toEqual(['info --eval=1']);
  await expect(run(`node -p 1 ${P}`, '--eval=1')).rejects.toThrow('ZBT4204E');
  await expect(run('true', '/tmp', { 'env.PATH': P })).rejects.toThrow('the variable PATH');
});

test.each([
  ['echo a | cat', 'uses no shell'],
  ['echo a >out', 'uses no shell'],
  ["echo 'a", 'never closed'],
  ['no-such-program-here', 'it was not found'],
  [`sh -c 'kill -9 $$'`, 'ended by SIGKILL'],
])('%s fails, naming the cause', async (command, cause) => {
  await expect(run(command)).rejects.toThrow(cause);
});

test('the directory and variables are set, and both outputs reach the log with no password', async () => {
  const directory = tempFolder({ 'run.sh': '#!/bin/sh\npwd; printf "$URL\\r\\n" >&2; cat\n' });
  const script = join(directory, 'run.sh');
  await expect(run(script)).rejects.toThrow('not executable');
  chmodSync(script, 0o755);
  const { status, logged } = await run(script, 'postgres://me:s3cret@db/x', { directory, 'env.URL': P });
  expect([status, logged.toSorted()]).toEqual(['0', [`info ${directory}`, 'warn postgres://me:***@db/x']]);
  await expect(run(script, '', { directory: join(directory, 'gone') })).rejects.toThrow('gone does not exist');
});

test('much output, and a line with no end, are logged whole', async () => {
  const { logged } = await run(`node -e "process.stdout.write('a\\n'.repeat(5e4) + 'é'.repeat(1e5))"`);
  expect(logged.map((line) => line.slice('info '.length)).join('')).toBe('a'.repeat(5e4) + 'é'.repeat(1e5));
});

test('the exit code is the exit status, and successCodes says which fail the step', async () => {
  expect((await run("sh -c 'exit 4'", '', { successCodes: '0-4, 8' })).status).toBe('4');
  const context = substitutedContext({ command: "sh -c 'echo no input >&2; exit 4'" });
  await expect(commandBatchlet(context).process()).rejects.toThrow('exit code 4 after "no input"');
  expect(context.step.exitStatus).toBe('4');
  await expect(run('true', '', { successCodes: '4-0' })).rejects.toThrow('successCodes');
});

test.each([
  ['that obeys', 'sleep 600 & echo $!; wait'],
  ['that ignores SIGTERM', 'trap "" TERM; sleep 600 & echo $!; wait'],
])('a stop ends a command %s, and its children', async (_, script) => {
  const context = substitutedContext({ command: `sh -c '${script}'`, stopTimeout: '0.2' });
  const batchlet = commandBatchlet(context);
  const running = batchlet.process();
  await vi.waitFor(() => expect(context.logged).toHaveLength(1), 30_000);
  const sleeper = Number(context.logged[0].slice('info '.length));
  expect(livingFamily([sleeper])).toEqual([sleeper]);
  batchlet.stop();
  expect(await running).toBeUndefined();
  await vi.waitFor(() => expect(livingFamily([sleeper])).toEqual([]), 30_000);
});

test('a command is not started once the job is stopping', async () => {
  const context = substitutedContext({ command: 'echo ran' }, {}, { signal: AbortSignal.abort() });
  expect([await commandBatchlet(context).process(), context.logged]).toEqual([undefined, []]);
});

test('the step ends with the command, though something it left running holds its output', async () => {
  const { status, logged } = await run("sh -c 'sleep 600 & echo $!'");
  process.kill(Number(logged[0].slice('info '.length)));
  expect(status).toBe('0');
});
