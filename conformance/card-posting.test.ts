// The expected figures are those of CardDemo's own posting program, compiled with GnuCOBOL.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codePage, Decimal, recordFormat } from '../src/records/index.js';
import { postArgs, reportIn, rowsIn } from '../test/support/card-posting.js';
import { zbatch } from '../test/support/cli.js';
import { tempFolder } from '../test/support/folders.js';
import { corpusPath } from './corpus.js';

test('card-posting gives the COBOL program’s figures for the CardDemo files', async () => {
  const [input, output] = [corpusPath('records/carddemo'), tempFolder()];
  const { code, json } = await zbatch(tempFolder(), [...postArgs({ input, output }), '--return-code']);
  expect(code).toBe(4);
  expect(json()).toMatchObject({ batchStatus: 'COMPLETED', exitStatus: '4' });

  expect(reportIn(output)).toEqual(
    expect.arrayContaining([
      'Read 300 104801.54',
      'negative 50',
      'Posted 262 77954.70',
      'Rejected 38 26846.84',
      '0102 OVERLIMIT TRANSACTION 38 26846.84',
      'First rejected 0000000040455859 0000000108402349 0000000111054243',
      'Last rejected 0000000992103545',
      'Current balances 12269.00 90223.70',
      'Cycle credit 0.00 102353.99',
      'Cycle debit 0.00 -24399.29',
      'Category balances 0.00 77954.70',
      'Category records 50 100',
      'created 50',
      'Account 1 1288.10 1164.87 -70.77',
      'Account 2 1734.97 2339.97 -763.00',
      'Return code 4',
    ]),
  );

  // Read with the publisher's copybook, the rejects and the posted rows are between them the whole input.
  const format = recordFormat({ copybook: join(input, 'CVTRA06Y.cpy') });
  const daily = format.decodeAll(readFileSync(join(input, 'dailytran.ebcdic')));
  const rows = rowsIn(join(output, 'cards.db'), 'SELECT * FROM posted ORDER BY rowid');
  const posted = new Set(rows.map(([id]) => id));
  const rejected = daily.filter((record) => !posted.has(record['DALYTRAN-ID']));
  const reason = codePage('037').encode('0102OVERLIMIT TRANSACTION'.padEnd(80));
  const rejects = readFileSync(join(output, 'rejects.ebcdic'));
  expect(rejects).toHaveLength(38 * 430);
  expect(rejects.equals(Buffer.concat(rejected.flatMap((record) => [format.encode(record), reason])))).toBe(true);

  const stored = (value) => (value instanceof Decimal ? value.toNumber() : value);
  const timestamp = expect.stringMatching(/^\d{4}-\d\d-\d\d-\d\d\.\d\d\.\d\d\.\d\d0000$/);
  expect(rows).toEqual(
    daily
      .filter((record) => posted.has(record['DALYTRAN-ID']))
      .map((record) => Object.values({ ...record, 'DALYTRAN-PROC-TS': timestamp }).map(stored)),
  );
});
