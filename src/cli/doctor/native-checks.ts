import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SILENT } from '../../job/context.js';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { doctorMessages } from '../../messages/catalogue/doctor.js';
import type { Message } from '../../messages/message.js';
import { runProgram } from '../../streams/cobol/run-program.js';
import { type Check, firstLineOf, inScratchFolder, isZos, tryInChild } from './check.js';

const ROOT = join(import.meta.dirname, '../../..');
const TRIAL_PROGRAM = [
  'IDENTIFICATION DIVISION.',
  'PROGRAM-ID. TRIAL.',
  'PROCEDURE DIVISION.',
  '    GOBACK RETURNING 7.',
];

function built(name: string): string {
  const path = join(ROOT, 'native/build/Release', name);
  if (!existsSync(path)) throw new Error(`${name} is not built`);
  return path;
}

const addonCheck = (name: string, fix: Message): Check => ({
  id: `${name}-addon`,
  isOptional: true,
  fix,
  run: () => tryInChild(`require(${JSON.stringify(built(`${name}.node`))}); return '${name}.node loads';`),
});

export const addonChecks: Check[] = [
  addonCheck('adapter', doctorMessages.addon('the local adapter')),
  {
    id: 'batchManagerZos',
    isOptional: true,
    fix: doctorMessages.addon('batchManagerZos'),
    run: () => firstLineOf(built('batchManagerZos'), ['help']).then(() => 'it runs'),
  },
  addonCheck('mqi', doctorMessages.mqiAddon()),
  addonCheck('system', doctorMessages.addon('SAF, SMF, WLM, the console and JES')),
  addonCheck('cobol', doctorMessages.addon('COBOL')),
  addonCheck('datasets', doctorMessages.addon('data sets')),
  {
    id: 'data-sets',
    isOptional: true,
    needs: 'datasets-addon',
    fix: dataSetMessages.doctor(),
    run: () =>
      inScratchFolder((folder) =>
        tryInChild(`
          process.env.ZBATCH_ZOS_DIR = ${JSON.stringify(folder)};
          const { pathToFileURL } = require('node:url');
          return (await import(pathToFileURL(${JSON.stringify(join(ROOT, 'dist/zos/data-sets/trial.js'))}))).tryDataSet();`),
      ),
  },
];

const runtimeCheck: Check = {
  id: 'cobol-runtime',
  isOptional: true,
  needs: 'cobol-addon',
  fix: doctorMessages.gnuCobol(),
  run: () =>
    tryInChild(`
      const { pathToFileURL } = require('node:url');
      const { Container } = await import(pathToFileURL(${JSON.stringify(join(ROOT, 'dist/zos/cobol/container.js'))}));
      new Container([]).close();
      return 'the container opens and closes';`),
};

const cobcCheck: Check = {
  id: 'cobol-compiler',
  isOptional: true,
  needs: 'cobol-runtime',
  fix: doctorMessages.gnuCobol(),
  run: () =>
    inScratchFolder(async (folder) => {
      writeFileSync(join(folder, 'TRIAL.cbl'), TRIAL_PROGRAM.map((line) => `       ${line}\n`).join(''));
      await firstLineOf('cobc', ['-m', 'TRIAL.cbl'], folder);
      const code = await runProgram({
        ...{ program: 'TRIAL', folders: [folder], amode31: false, secondUnitOfWork: false, parm: Buffer.alloc(2) },
        ...{ files: {}, log: SILENT, signal: AbortSignal.timeout(30_000) },
        serve: async () => undefined,
      });
      if (code !== 7) throw new Error(`a program that returns 7 gave ${code ?? 'no answer'}`);
      return `${await firstLineOf('cobc', ['--version'])} compiles a module that runs`;
    }),
};

/** On z/OS, modules are compiled by the site's own procedures. */
export const cobolChecks: Check[] = isZos ? [runtimeCheck] : [runtimeCheck, cobcCheck];
