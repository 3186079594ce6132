import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { ownTerminal } from '../../../src/cli/batch-manager/own-terminal.js';
import { codePage } from '../../../src/records/code-pages.js';
import { Arguments, readProperties } from '../../../src/server/batch-manager/arguments.js';
import { codeOfExitStatus } from '../../../src/server/batch-manager/report.js';
import { readToken, writeToken } from '../../../src/server/batch-manager/restart-token.js';
import { startBatchManager } from '../../support/clients.js';
import { tempFolder } from '../../support/folders.js';

afterEach(() => void vi.restoreAllMocks());

test('the command line beats control files, and a later file an earlier one', () => {
  const folder = tempFolder({ a: '--user=a\n--httpTimeout_s = 5 \n--wait\n--outputFile=x', b: '# site\n--user: b' });
  const files = `--controlPropertiesFile=${folder}/a, ${folder}/b`;
  const args = new Arguments('submit', [files], ownTerminal);

  expect([args.text('user'), args.duration('httpTimeout_s'), args.has('wait')]).toEqual(['b', 5000, true]);
  expect(args.has('outputFile')).toBe(false);
  expect(new Arguments('submit', ['--user=c', files], ownTerminal).text('user')).toBe('c');
});

test('job parameters come from four places, weakest first', () => {
  const folder = tempFolder({ filed: 'a=1\nb=1\nonly=1', typed: 'c=3\nd=3' });
  const control = `--jobParametersFile=${folder}/filed\n--jobParameter=b=2\n--jobParameter=c=2=two`;
  const files = `--controlPropertiesFile=${tempFolder({ control })}/control`;

  expect(new Arguments('submit', [files], ownTerminal).jobParameters()).toEqual({
    a: '1',
    b: '2',
    c: '2=two',
    only: '1',
  });
  const all = new Arguments(
    'submit',
    ['--jobParameter=d=4', `--jobPropertiesFile=${folder}/typed`, files],
    ownTerminal,
  );
  expect(all.jobParameters()).toEqual({ b: '2', c: '3', d: '4' });
});

test('a flag is on whatever its value, and says so when that may surprise', () => {
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  expect(new Arguments('submit', ['--wait=false'], ownTerminal).has('wait')).toBe(true);
  expect(printed.mock.calls.join()).toContain('--wait=false turns --wait on');
});

test('--verbose shows no password', () => {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {});
  const args = new Arguments('submit', ['--verbose', '--password=hush', '--jobParameter=dbPassword=hush'], ownTerminal);
  expect(args.jobParameters()).toEqual({ dbPassword: 'hush' });
  expect(printed.mock.calls.join()).toContain('dbPassword=********');
  expect(printed.mock.calls.join()).not.toContain('hush');
});

test('quotes in a file are kept, with a warning', () => {
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  const folder = tempFolder({ control: '--jobParameter="day=1"', parameters: `a='b'\nwhere=code='x'` });
  const args = new Arguments(
    'submit',
    [`--controlPropertiesFile=${folder}/control`, `--jobParametersFile=${folder}/parameters`],
    ownTerminal,
  );
  expect(args.jobParameters()).toEqual({ '"day': '1"', a: "'b'", where: "code='x'" });
  expect(printed.mock.calls.join().match(/(?<=ZBT8116W: The quotes of )\S+/g)).toEqual(['--jobParameter', 'a']);
});

const TEXT = '# rates\nname = Zoë \nlong=one \\\n  two\nunicode=\\u00e9\n';

test.each(
  Object.entries({
    'UTF-8': Buffer.from(TEXT),
    'a byte-order mark and CRLF': Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`),
    'Latin-1': Buffer.from(TEXT, 'latin1'),
    'UTF-16': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
    EBCDIC: codePage(1047).encode(TEXT.replaceAll('\n', '\u0085')),
    'a closing Ctrl-Z': Buffer.from(`${TEXT}\x1a`),
  }),
)('a properties file can be saved with %s', (_how, file) => {
  expect(Object.fromEntries(readProperties(ownTerminal, join(tempFolder({ file }), 'file')))).toEqual({
    name: 'Zoë',
    long: 'one two',
    unicode: 'é',
  });
});

test('an exit status gives its leading digits, or the code of the status that it names', () => {
  expect(['0', '8 rows short', '256', 'COMPLETED', 'FAILED', 'fine', ''].map(codeOfExitStatus)).toEqual([
    0, 8, 255, 35, 34, 255, 255,
  ]);
});

test('a token file reads as Java writes it, and one that holds anything else is refused', async () => {
  const folder = tempFolder({
    java: '#Tue Jan 24 17:07:37 UTC 2017\nrestartJob=56\n',
    bare: '56',
    torn: 'restartJob=5x',
  });
  expect(readToken(ownTerminal, join(folder, 'java'))).toEqual({ restartJob: '56' });
  for (const name of ['bare', 'torn']) expect(() => readToken(ownTerminal, join(folder, name))).toThrow('ZBT8112E');

  await writeToken(ownTerminal, join(folder, 'java'), { restartJob: '7' });
  expect(readFileSync(join(folder, 'java'), 'utf8')).toBe('restartJob=7\n');
});

test.each([
  [0, 'help submit', '--restartTokenFile=FILE'],
  [0, 'sumbit', 'Unknown task: sumbit. Did you mean "submit"?'],
  [20, 'status --jobInstanceId=1', 'Missing required argument: --batchManager.'],
  [20, 'submit --jobXMLName=a', 'Missing required argument: --applicationName or --moduleName.'],
  [20, 'purge --pageSize=5', '--jobInstanceId or --createTime or --instanceState or --exitStatus'],
  [21, 'status --jobInstanceID=1', 'Unrecognized argument: --jobInstanceID. Did you mean "--jobInstanceId"?'],
  [21, 'status --controlPropertiesFile=control', 'Unrecognized argument: user. It is in control.'],
  [22, 'purge --jobInstanceId= --instanceState=COMPLETED', 'Unacceptable value for argument: --jobInstanceId=.'],
  [22, 'restart --jobInstanceId=1 --jobParameter=flag', '--jobParameter=flag'],
  [22, 'submit --pollingInterval_s=soon', 'a whole number'],
  [22, 'getJobLog --jobInstanceId=1 --type=pdf', '[text, zip]'],
  [255, 'status --controlPropertiesFile=absent', 'absent cannot be read'],
])('it exits %i for "%s"', async (exitCode, command, text) => {
  const { code, stdout, stderr } = await startBatchManager(tempFolder({ control: 'user=a' }), command.split(' ')).ended;
  expect(stdout + stderr).toContain(text);
  expect(code).toBe(exitCode);
});
