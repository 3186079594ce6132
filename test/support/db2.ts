import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';
import pg from 'pg';
import { beforeAll } from 'vitest';
import { projectRoot } from './folders.js';
import { usePostgres } from './postgres.js';

/** The real ibm_db package on an emulated Db2. Its methods work inside tests and hooks. */
export function useEmulatedDb2() {
  const postgres = usePostgres();
  beforeAll(() => {
    const script = join(projectRoot, 'scripts/build-db2-emulation.mjs');
    process.env.NODE_PATH = execFileSync(process.execPath, [script], { encoding: 'utf8' }).trim();
    Module._initPaths();
  }, 600_000);

  async function newUrl(): Promise<string> {
    const url = await postgres.newDatabase();
    const client = new pg.Client(url);
    await client.connect();
    await client.query(readFileSync(join(projectRoot, 'native/emulation/db2/catalog.sql'), 'utf8'));
    await client.end();
    return url.replace('postgres:', 'db2:');
  }
  return { postgres, newUrl };
}

/** Gives URLs of empty databases: emulated ones, or new schemas on the Db2 that ZBATCH_TEST_DB2 names. */
export function useDb2(): () => Promise<string> {
  const real = process.env.ZBATCH_TEST_DB2;
  if (!real) return useEmulatedDb2().newUrl;
  return async () =>
    `${real}${real.includes('?') ? '&' : '?'}CurrentSchema=ZBT${randomBytes(4).toString('hex').toUpperCase()}`;
}
