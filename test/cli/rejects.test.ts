import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

const JOB = `import * as z from 'zbatch';
  const refuse = (item) => { throw new Error('refused'); };
  export default z.job('sort-out').steps(
    z.step('lines').read(z.jsonLinesReader, { path: 'in.jsonl' }).write(z.jsonLinesWriter, { path: 'out' }).skip(Error),
    z.step('records').read(z.recordReader, { path: 'in.dat', copybook: 'r.cpy' }).map(refuse).write(z.jsonLinesWriter, { path: 'out2' }).skip(Error),
  );`;

test('rejects are listed and exported in every format', async () => {
  const folder = tempFolder({
    'job.ts': JOB,
    'in.jsonl': '{"a":1}\n=SUM(A1),"x"\n\u001b[2J\n',
    'r.cpy': '       01 R.\n          05 CODE PIC X(2).\n',
    'in.dat': Buffer.from('c1c2c3c4', 'hex'),
  });
  expect((await zbatch(folder, ['run', 'job.ts'])).stderr).toContain('To see the skipped records: zbatch rejects 1');
  const rejects = (...args: string[]) => zbatch(folder, ['rejects', '1', ...args]);

  const { stdout: text } = await rejects();
  expect(text).toMatch(/^Step lines, record 2 \(line 2 of .*in.jsonl\) failed to read:.*X'C1C2'.*4 rejected records/s);
  expect(text).not.toContain('\u001b');

  const all = (await rejects('--json')).json();
  expect(all[2]).toMatchObject({ stepName: 'records', phase: 'process', raw: 'c1c2', cause: 'Error: refused' });
  expect((await rejects('--format', 'json')).json()).toEqual(all);
  expect(
    (await rejects('--format', 'jsonl')).stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual(all);

  await rejects('-o', 'rejects.csv');
  const csv = readFileSync(join(folder, 'rejects.csv'), 'utf8');
  expect(csv).toMatch(/^stepName,partition,recordNumber,phase,position,cause,raw,rawEncoding/);
  expect(csv).toContain(`"'=SUM(A1),""x"""`);

  expect(await rejects('--format', 'raw')).toMatchObject({ code: 2, stderr: expect.stringContaining('--step') });
  expect((await rejects('--format', 'raw', '--step', 'lines')).stdout).toBe('=SUM(A1),"x"\n\u001b[2J\n');
  await rejects('--format', 'raw', '--step', 'records', '-o', 'again.dat');
  expect(readFileSync(join(folder, 'again.dat'))).toEqual(readFileSync(join(folder, 'in.dat')));
});
