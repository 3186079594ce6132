import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, tempFolder } from '../support/folders.js';
import { hex } from '../support/records.js';

const COPYBOOK = `01 ACCOUNT-RECORD. 05 KIND PIC X. 88 IS-OPEN VALUE '*/'. 05 FILLER PIC X.
  05 BALANCE PIC S9(17)V99 COMP-3. 05 NOTE REDEFINES BALANCE. 10 CODES PIC 99 OCCURS 2.`;
const RECORD = hex('C1 40 1234567890123456789D');
const LINE = '{"KIND":"A","BALANCE":"-12345678901234567.89","NOTE":null}\n';

function records(args: string, input?: string | Buffer, folder = tempFolder({ 'a.cpy': COPYBOOK })) {
  const command = [join(projectRoot, 'dist/cli/zbatch.js'), 'records', ...args.split(' '), '--copybook', 'a.cpy'];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: folder, input });
  return { status, bytes: stdout, out: `${stdout}`, errors: `${stderr}` };
}

test('decode prints JSON Lines, and encode takes them back, with numbers of any length', () => {
  expect(records('decode data', '', tempFolder({ 'a.cpy': COPYBOOK, data: RECORD }))).toMatchObject({
    status: 0,
    out: LINE,
    errors: '',
  });
  expect(records('encode', LINE).bytes).toEqual(RECORD);
  const asNumber = `\ufeff${LINE.replace(/"(-[\d.]+)"/, '$1').trim()}\r\n\r\n`;
  expect(records('encode', Buffer.from(asNumber, 'utf16le')).bytes).toEqual(RECORD);
});

test('--keep-bytes carries filler and unusual signs through JSON, and lets one view be edited', () => {
  const { out } = records('decode --keep-bytes', hex('C1 FF 1234567890123456789B'));
  expect(records('encode', out.replace('"A"', '"B"')).bytes).toEqual(hex('C2 FF 1234567890123456789B'));
});

test('blocks are full whatever the size of the input', () => {
  const { bytes } = records('encode --recfm vb --blksize 164', LINE.repeat(5000));
  expect(bytes).toHaveLength(500 * 164);
  expect(records('decode --recfm VB', bytes).out).toBe(LINE.repeat(5000));
});

test('a bad field ends the output with its place, or when lenient gives a warning', () => {
  const data = Buffer.concat([RECORD, hex('C1 40 1234567890123456789 9')]);
  const strict = records('decode --type-field KIND --branches A=BALANCE,N=NOTE', data);
  expect(strict).toMatchObject({ status: 2, out: LINE.replace(',"NOTE":null', '') });
  expect(strict.errors).toMatch(/^ZBT1204E: Record 2 of standard input \(at byte 12\), field BALANCE at offset 2/);
  const lenient = records('decode --type-field KIND --branches A=BALANCE --lenient', data);
  expect(lenient).toMatchObject({
    status: 0,
    out: expect.stringContaining('"BALANCE":null'),
    errors: expect.stringContaining('ZBT1205W'),
  });
});

test('a failure leaves an earlier output as it was', () => {
  const folder = tempFolder({ 'a.cpy': COPYBOOK, out: 'earlier' });
  expect(records('encode -o out', `${LINE}{"KIND":`, folder)).toMatchObject({
    status: 2,
    errors: expect.stringContaining('Record 2'),
  });
  expect([readdirSync(folder), readFileSync(join(folder, 'out'), 'utf8')]).toEqual([['a.cpy', 'out'], 'earlier']);
  expect(records('encode -o out', LINE, folder).status).toBe(0);
  expect(readFileSync(join(folder, 'out'))).toEqual(RECORD);
});

test.each([
  ['decode missing', 'Cannot read missing'],
  ['decode --rdw ibm', 'one of zos, exclusive'],
  ['decode --type-field KIND --branches BALANCE', 'VALUE=ITEM'],
])('%s is bad usage', (args, cause) => {
  expect(records(args, '')).toMatchObject({ status: 2, errors: expect.stringContaining(cause) });
});

test('layout gives offsets and lengths', () => {
  expect(records('layout').out).toMatch(/05 BALANCE +2 +3 +10 {2}PIC S9\(17\)V99 COMP-3\n[\s\S]*Record length: 12\n$/);
  const { length, items } = JSON.parse(records('layout --json').out);
  expect([length, items.at(-1)]).toMatchObject([12, { name: 'CODES', offset: 2, length: 2, occurs: { max: 2 } }]);
});

test('types declares the decoded record', () => {
  expect(records('types').out).toBe(`import type { Decimal } from 'zbatch/records';

export type AccountRecord = {
  /** PIC X; IS-OPEN: '*\\/' */
  'KIND': string;
  /** PIC S9(17)V99 COMP-3 */
  'BALANCE': Decimal | null;
  'NOTE': {
    /** PIC 99 */
    'CODES': number[];
  } | null;
};
`);
});
