// What each released version stored. `npm run fixtures` writes the current version's.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { writeFiles } from '../support/folders.js';

export function fixturesOf(kind: 'sqlite' | 'postgres' | 'smf'): string[] {
  const kindOf = (name: string) => /\.(postgres|smf)\./.exec(name)?.[1] ?? 'sqlite';
  const names = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.json.gz') && kindOf(name) === kind);
  if (names.length === 0) throw new Error(`There is no fixture for ${kind}.`);
  return names;
}

export const readFixture = (name: string) => JSON.parse(gunzipSync(readFileSync(join(import.meta.dirname, name))));

/** The files name their folder, so they are given another whose name is as long. No other byte changes. */
export function unpack({ parent: original, files }) {
  const parent = mkdtempSync(original.slice(0, -6));
  const folder = join(parent, 'nightly');
  const moved = (text: string) => text.replaceAll(original, parent);
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  for (const [name, content] of Object.entries<string>(files))
    writeFiles(folder, { [name]: Buffer.from(moved(content), 'latin1') });
  return { folder, moved };
}
