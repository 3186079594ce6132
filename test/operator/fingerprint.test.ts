import { expect, test } from 'vitest';
import { changesBetween, fingerprintOf } from '../../src/operator/fingerprint.js';
import { tempFolder, writeFiles } from '../support/folders.js';

function changesAfterEditing(name: string) {
  const appFolder = tempFolder({ [name]: 'before' });
  const fingerprint = () => fingerprintOf({ model: {}, source: { appFolder, jobFile: null, jobXml: '<job/>' } });
  const before = fingerprint();
  writeFiles(appFolder, { [name]: 'after' });
  return changesBetween(before, fingerprint());
}

test.each(['index.ts', 'index.mts', 'index.js', 'index.mjs', 'index.cjs', 'WEB-INF/account.cpy'])(
  'an edit is noticed in an application that has only %s',
  (name) => expect(changesAfterEditing(name)).toEqual({ definition: false, code: true }),
);

test('code that merely lies in the folder of a job is not counted', () => {
  expect(changesAfterEditing('other.cjs')).toEqual({ definition: false, code: false });
});
