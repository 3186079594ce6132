import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { postgresProgram, withPostgres } from '../../bench/postgres.mjs';
import { resolveDatabase } from '../../dist/database/resolve-database.js';
import { DATA_SQL } from './site.mjs';

const NAMING = 'schema=JBATCH&tablePrefix=WLP';
/** Stands for the database that the jobs ran in. The test puts its own in that place. */
const IDENTITY = 'postgres://localhost:5432/nightly';
/** Comments, psql's own commands and settings, which differ between PostgreSQL's versions. */
const UNPORTABLE = /^(--|\\(un)?restrict |SET \w+ = ).*\n/gm;

/** A work folder, and a plain dump of the database that is both its repository and its data source. */
export const postgresFixture = ({ parent, at, cutJobsShort, files }) =>
  withPostgres(async (url) => {
    const client = (name, ...args) => execFileSync(postgresProgram(name), [...args, url], { encoding: 'utf8' });
    for (const job of readdirSync(at('jobs')).map((name) => at(`jobs/${name}`)))
      writeFileSync(job, readFileSync(job, 'utf8').replaceAll('sqlite:data.db', 'data'));
    mkdirSync(at('.zbatch'));
    writeFileSync(at('.zbatch/data-sources.json'), JSON.stringify({ data: url }));
    client('psql', '-Xc', DATA_SQL);

    cutJobsShort('--repository', `${url}?${NAMING}`);
    // So that the lease has run out by any clock, even in a database that has just started.
    client('psql', '-Xc', 'UPDATE JBATCH.WLPEXECUTIONLEASE SET EXPIRES = 0, DURATION = 0');

    rmSync(at('.zbatch/data-sources.json'));
    const dump = client('pg_dump', '--inserts', '--no-owner', '--no-privileges')
      .replace(UNPORTABLE, '')
      .replaceAll(resolveDatabase(url, '.').identity, IDENTITY);
    return { parent, files: files(), naming: NAMING, identity: IDENTITY, dump };
  });
