import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/folders.js';

const PAGES = readdirSync(join(projectRoot, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

const proseOf = (page: string) => readFileSync(join(projectRoot, page), 'utf8').replace(/^```.*?^```/gms, '');
const linksIn = (page: string) => Array.from(proseOf(page).matchAll(/\]\((?!\w+:)([^)\s]+)\)/g), ([, link]) => link);
const anchorsIn = (page: string) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function leadsNowhere(page: string, link: string): boolean {
  const [file, anchor] = link.split('#');
  const target = file ? join(dirname(page), file) : page;
  return !existsSync(join(projectRoot, target)) || (anchor !== undefined && !anchorsIn(target).includes(anchor));
}

test('every link in the docs leads to a page, and to a heading that it has', () => {
  const broken = ['README.md', ...PAGES].flatMap((page) =>
    linksIn(page).flatMap((link) => (leadsNowhere(page, link) ? `${page}: ${link}` : [])),
  );

  expect(broken).toEqual([]);
});

test('the README leads to every page', () => {
  expect(linksIn('README.md')).toEqual(expect.arrayContaining(PAGES));
});
