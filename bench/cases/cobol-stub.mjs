// A call through a generated stub, which passes a number in and gives it back with RETURN-CODE, against the addon's
// bare call of the same module on storage that nobody reads or writes. The target is a third of the bare rate.
import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transform } from 'sucrase';
import { readProgram } from '../../dist/records/program/read-program.js';
import { writeStub } from '../../dist/records/program/write-stub.js';
import { loadCobolAddon } from '../../dist/zos/cobol/addon.js';
import { compare } from '../compare.mjs';

export const target = 0.333;
export const compares = "A trivial [COBOL](cobol.md) module through a generated stub, against the addon's bare call";

const SOURCE = `
       IDENTIFICATION DIVISION.
       PROGRAM-ID. ADDONE.
       DATA DIVISION.
       LINKAGE SECTION.
       01  TOTAL PIC S9(9) COMP.
       PROCEDURE DIVISION USING TOTAL.
           ADD 1 TO TOTAL
           GOBACK.
`;

async function generatedStub(folder) {
  const [source, stub] = [join(folder, 'ADDONE.cbl'), join(folder, 'addone.mjs')];
  writeFileSync(source, SOURCE);
  execFileSync('cobc', ['-m', '-std=ibm', '-O2', source], { cwd: folder });
  const { code } = transform(writeStub(readProgram(source), source), { transforms: ['typescript'] });
  writeFileSync(stub, code.replace("'zbatch'", `'${import.meta.resolve('../../dist/index.js')}'`));
  return (await import(pathToFileURL(stub))).loadAddone;
}

export async function measure({ quick, folder }) {
  execFileSync(process.execPath, [join(import.meta.dirname, '../../native/build.mjs')]);
  const releases = [];
  const context = { step: { onEnd: (release) => releases.push(release) }, log: console, resourcePath: () => folder };
  const addOne = await (await generatedStub(folder))(context, { library: folder });
  const addon = loadCobolAddon();
  const storage = addon.allocate({ size: 4, amode31: false });
  const program = { path: join(folder, 'ADDONE.so'), symbol: 'ADDONE', amode31: false, storage, offsets: [0] };
  const handle = addon.load({ ...program, wordsFd: 2, lastWords: '<cause>\n' });

  const count = quick ? 200_000 : 2_000_000;
  const rateOf = (run) => () => {
    const start = performance.now();
    strictEqual(run(), count);
    return (count * 1000) / (performance.now() - start);
  };
  const subject = rateOf(() => {
    let total = 0;
    for (let n = 0; n < count; n++) total = addOne({ TOTAL: total }).TOTAL;
    return total;
  });
  const baseline = rateOf(() => {
    storage.fill(0);
    for (let n = 0; n < count; n++) addon.call(handle);
    return storage.readInt32BE();
  });
  subject();
  baseline();
  const result = await compare({ subject, baseline, rounds: quick ? 7 : 11, unit: 'calls a second' });
  for (const release of releases) await release();
  return result;
}
