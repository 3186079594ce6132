import { execFile, execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as constants from '../../../src/messaging/mq/constants.js';
import { startZbatch, zbatch } from '../../support/cli.js';
import { projectRoot, tempFolder } from '../../support/folders.js';
import { startQueueManager, type TestQueueManager } from '../../support/queue-manager.js';

const require = createRequire(import.meta.url);
const ibmmq = dirname(require.resolve('ibmmq/package.json'));
const native = join(projectRoot, 'native');
let manager: TestQueueManager;
beforeAll(async () => {
  manager = await startQueueManager('QM1', ['--max-depth', '3']);
});
afterAll(() => manager.stop());

const PRELUDE = `
  const mq = require('ibmmq'), { MQC } = mq;
  const make = (kind, fields) => Object.assign(new mq[kind](), fields);
  const reason = (verb, ...args) => { let code; mq[verb](...args, (error) => { code = error?.mqrc ?? 0; }); return code; };
  const open = (connection, ObjectName, options) => {
    let opened;
    mq.OpenSync(connection, make('MQOD', { ObjectName }), options, (error, handle) => { opened = handle; });
    return opened;
  };
  const put = (queue, body, md, Options = 0) => reason('PutSync', queue, make('MQMD', md), make('MQPMO', { Options }), body);
  const get = (queue, md, Options = 0, buffer = Buffer.alloc(9)) => {
    let got;
    mq.GetSync(queue, make('MQMD', md), make('MQGMO', { Options }), buffer, (error, length) => {
      got = error?.mqrc ?? buffer.toString('utf8', 0, length);
    });
    return got;
  };
  const BOTH = MQC.MQOO_OUTPUT | MQC.MQOO_INPUT_SHARED, qm = mq.ConnSync('QM1');`;

/** Runs a program on the real ibmmq package, and gives the list that it returns. */
async function program(body: string) {
  const code = `${PRELUDE} console.log(JSON.stringify((() => { ${body} })()))`;
  const env = { ...process.env, ...manager.environment };
  return JSON.parse((await promisify(execFile)(process.execPath, ['-e', code], { cwd: projectRoot, env })).stdout);
}

test.each(['linuxIntel', 'linuxS390'])("our MQI numbers are IBM's on %s", (platform) => {
  const ours = Object.entries(constants).flatMap(([prefix, group]) =>
    Object.entries(group).map(([name, value]) => [`${prefix}_${name}`, value] as const),
  );
  const theirs = require(join(ibmmq, `lib/mqidefs_${platform}.js`));
  expect(ours).toEqual(ours.map(([name]) => [name, theirs[name]]));
});

test('the C sources compile without a warning', () => {
  const headers = [join(ibmmq, 'src'), join(ibmmq, 'src/unix'), require('node-api-headers').include_dir];
  const sources = readdirSync(native, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /^(?!build).*\.c$/.test(name),
  );
  const flags = [
    '-fsyntax-only',
    '-D_GNU_SOURCE',
    '-Wall',
    '-Wextra',
    '-Werror',
    ...headers.flatMap((folder) => ['-isystem', folder]),
  ];
  expect(execFileSync('cc', [...flags, ...sources], { cwd: native, encoding: 'utf8' })).toBe('');
});

test('the stand-in exports every verb that ibmmq can call', () => {
  const called = [...readFileSync(join(ibmmq, 'src/mqi.h'), 'utf8').matchAll(/CALLMQI\("(\w+)"/g)].map(
    ([, verb]) => verb,
  );
  const symbols = execFileSync('nm', ['-D', '--defined-only', join(native, 'build/Release/libmqm_r.so')]).toString();
  expect(symbols.match(/\w+$/gm)?.sort()).toEqual([...called, 'MQCONN'].sort());
});

test('a verb that breaks a precondition gets its reason code', async () => {
  const reasons = await program(`
    const output = open(qm, 'RULES', MQC.MQOO_OUTPUT), input = open(qm, 'RULES', MQC.MQOO_INPUT_EXCLUSIVE);
    const opening = (fields, options) => reason('OpenSync', qm, make('MQOD', { ObjectName: 'RULES', ...fields }), options);
    return {
      unknownManager: reason('ConnSync', 'OTHER'),
      noOptions: opening({}, 0),
      exclusive: opening({}, MQC.MQOO_INPUT_SHARED),
      selector: opening({ SelectionString: 'a =' }, MQC.MQOO_INPUT_SHARED),
      notForOutput: put(input, 'a'),
      notForInput: get(output),
      expiry: put(output, 'a', { Expiry: 0 }),
      bothSyncpoints: put(output, 'a', {}, MQC.MQPMO_SYNCPOINT | MQC.MQPMO_NO_SYNCPOINT),
      header: put(output, Buffer.from('not one'), { Format: 'MQHRF2  ' }),
      empty: get(input),
      full: [1, 2, 3, 4].map(() => put(output, 'ten bytes.')),
      truncated: [get(input), get(input, {}, MQC.MQGMO_ACCEPT_TRUNCATED_MSG)],
      unnamed: reason('SubSync', qm, null, make('MQSD', { ObjectString: 't', Options: 2 | 8 | 32 })),
      notEmulated: [reason('Begin', qm), reason('Stat', qm, 0), reason('CrtMh', qm, make('MQCMHO'))],
      closed: [reason('CloseSync', output, 0), put(output, 'a')],
      disconnected: [reason('DiscSync', qm), get(input)],
    };`);
  expect(reasons).toEqual({
    unknownManager: 2058,
    noOptions: 2046,
    exclusive: 2042,
    selector: 2459,
    notForOutput: 2039,
    notForInput: 2037,
    expiry: 2013,
    bothSyncpoints: 2046,
    header: 2334,
    empty: 2033,
    full: [0, 0, 0, 2053],
    truncated: [2080, 2079],
    unnamed: 2440,
    notEmulated: [2298, 2298, 2298],
    closed: [0, 2019],
    disconnected: [0, 2018],
  });
});

test('a put is hidden until its commit, MQDISC commits, and a get can match a correlation id', async () => {
  const got = await program(`
    const other = mq.ConnSync('QM1'), queue = open(other, 'WORK', BOTH), reader = open(qm, 'WORK', BOTH);
    const id = () => ({ CorrelId: Buffer.alloc(24, 7) });
    put(queue, 'undone', {}, MQC.MQPMO_SYNCPOINT);
    mq.Back(other);
    put(queue, 'a', {}, MQC.MQPMO_SYNCPOINT);
    put(queue, 'b', id(), MQC.MQPMO_SYNCPOINT);
    const before = get(reader);
    mq.DiscSync(other);
    return [before, get(reader, id()), get(reader), get(reader)];`);
  expect(got).toEqual([2033, 'b', 'a', 2033]);
});

test('only what is persistent and committed survives a kill', async () => {
  await program(`
    const queue = open(qm, 'KEPT', BOTH);
    put(queue, 'taken'); get(queue); put(queue, 'passing', { Persistence: 0 }); put(queue, 'kept');
    return put(queue, 'open', {}, MQC.MQPMO_SYNCPOINT);`);
  await manager.restart();
  expect(await program("const queue = open(qm, 'KEPT', BOTH); return [get(queue), get(queue)]")).toEqual([
    'kept',
    2033,
  ]);
});

test('the command prints the environment, and stops when asked', async () => {
  const { child, printed, ended } = startZbatch(tempFolder(), ['queue-manager', 'run', 'QM2', '--port', '0']);
  await printed(/ZBT9100I.*127\.0\.0\.1.*\nexport LD_LIBRARY_PATH='.*\n.*\nexport ZBATCH_QUEUE_MANAGERS='.*'\n/);
  child.kill('SIGTERM');
  expect((await ended).code).toBe(0);
});

test('the command refuses a bad name, a port in use, and a second copy', async () => {
  const run = async (name: string, port: number) =>
    (await zbatch(tempFolder(), ['queue-manager', 'run', name, '--port', String(port), '--home', manager.home])).stderr;
  expect(await run('../a', 0)).toContain('ZBT9101E');
  expect(await run('QM2', manager.port)).toContain(`port ${manager.port} is in use`);
  expect(await run('QM1', 0)).toContain('already running');
  expect(await program("return get(open(qm, 'EMPTY', BOTH))")).toBe(2033);
});
