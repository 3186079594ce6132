import { doctorMessages } from '../../messages/catalogue/doctor.js';
import { type Check, tryInChild } from './check.js';

/** Code that gives a package's name and version. Not every package exports its manifest. */
const versionOf = (name: string) => `((name) => {
  const manifest = require.resolve.paths(name).map((folder) => folder + '/' + name + '/package.json');
  const found = manifest.find(require('node:fs').existsSync);
  if (!found) throw new Error(name + ' is not installed');
  return name + ' ' + require(found).version;
})('${name}')`;

export const driverChecks: Check[] = [
  {
    id: 'sqlite',
    isOptional: true,
    fix: doctorMessages.sqlite(),
    run: () =>
      tryInChild(`
        const driver = ${versionOf('better-sqlite3')};
        const database = new (require('better-sqlite3'))(':memory:');
        return driver + ' with SQLite ' + database.prepare('SELECT sqlite_version()').pluck().get();`),
  },
  {
    id: 'pg',
    fix: doctorMessages.pg(),
    run: () => tryInChild(`const driver = ${versionOf('pg')}; new (require('pg').Client)(); return driver;`),
  },
  {
    id: 'ibm_db',
    isOptional: true,
    fix: doctorMessages.ibmDb(),
    run: () => tryInChild(`const driver = ${versionOf('ibm_db')}; new (require('ibm_db').Database)(); return driver;`),
  },
  {
    id: 'ibmmq',
    isOptional: true,
    fix: doctorMessages.ibmmq(),
    run: () => tryInChild(`return ${versionOf('ibmmq')};`),
  },
  {
    id: 'mq-library',
    isOptional: true,
    needs: 'ibmmq',
    fix: doctorMessages.mqLibrary(),
    run: () => tryInChild(`require('ibmmq'); return 'ibmmq has loaded libmqm_r';`),
  },
];
