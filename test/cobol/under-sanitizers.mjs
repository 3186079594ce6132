// Usage: node under-sanitizers.mjs ADDON LIBRARY. Takes one build of the addon through all that it can do.
import { deepEqual, equal, throws } from 'node:assert/strict';
import { createRequire } from 'node:module';

const [file, library] = process.argv.slice(2);
const addon = createRequire(import.meta.url)(file);
process.env.COB_LIBRARY_PATH = library;

function inStep(symbol, offsets, use) {
  let shown = '';
  equal(
    addon.open((bytes) => (shown += bytes)),
    0,
  );
  const storage = addon.allocate({ size: 160, amode31: false });
  const request = {
    path: `${library}/${symbol}.so`,
    symbol,
    amode31: false,
    storage,
    offsets,
    wordsFd: 2,
    lastWords: '<cause>\n',
  };
  throws(() => addon.load({ ...request, offsets: [160] }), /not well described/);
  throws(() => addon.load({ ...request, offsets: Array(33).fill(0) }), /not well described/);
  throws(() => addon.call(7), /No such program/);
  throws(() => addon.open(() => {}), /open already/);
  use(addon.load(request), storage);
  equal(addon.close(), 1);
  return shown;
}

const OUTCOMES = { COUNT: 0, DISPLAY: 0, STOP: 'stop-run', ABEND: 'abend', RANGE: 'failure', MISSING: 'failure' };
for (const how of ['call', 'start']) {
  const SQL = how === 'call' ? 'sql-not-declared' : 'failure';
  for (const [action, expected] of Object.entries({ ...OUTCOMES, SQL })) {
    const shown = inStep('ACT', [0, 8, 24, 32, 40], (handle, storage) => {
      storage.write(`${action.padEnd(8)}000000000000`);
      const outcome = addon[how](handle);
      equal(outcome.kind ?? outcome, expected);
    });
    equal(shown.includes('ONE LINE\n'), action === 'DISPLAY');
  }
}

inStep('LEDGER', [0, 96], (handle, storage) => {
  storage.fill(' ').write('0001');
  storage.fill(0, 4, 13)[12] = 0x0c;
  const insert = addon.start(handle);
  throws(() => addon.call(handle), /not idle/);
  const query = addon.resume(insert);
  deepEqual([insert.includes('INSERT INTO'), query.includes('SELECT amount')], [true, true]);
});
console.log('passed');
