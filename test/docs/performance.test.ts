import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/folders.js';

const CASES = join(projectRoot, 'bench/cases');

async function figuresOf(file: string): Promise<string[]> {
  const { figures } = await import(join(CASES, file));
  return figures ? Object.keys(figures) : [basename(file, '.mjs')];
}

test('the performance page gives each figure of the benchmark once', async () => {
  const measured = (await Promise.all(readdirSync(CASES).map(figuresOf))).flat();
  const page = readFileSync(join(projectRoot, 'docs/performance.md'), 'utf8');
  const published = Array.from(page.matchAll(/^\| `([\w-]+)`/gm), ([, name]) => name);
  expect(published.toSorted()).toEqual(measured.toSorted());
});
