// Writes test/stored/VERSION*.json.gz: what this version stores in SQLite, in PostgreSQL and in SMF.
// Run it once for each version that changes what is stored. A released version's fixtures are never changed.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root } from './run.mjs';
import { postgresFixture } from './stored/postgres.mjs';
import { inSite } from './stored/site.mjs';
import { smfFixture } from './stored/smf.mjs';
import { sqliteFixture } from './stored/sqlite.mjs';

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const FIXTURES = { '': sqliteFixture, '.postgres': postgresFixture, '.smf': smfFixture };

for (const [kind, make] of Object.entries(FIXTURES)) {
  const name = `test/stored/${version}${kind}.json.gz`;
  const text = JSON.stringify(await inSite(make));
  if (text.includes(root)) throw new Error(`${name} would name the folder ${root}.`);
  writeFileSync(join(root, name), gzipSync(text, { level: 9 }));
  console.log(`Wrote ${name}.`);
}
