// The fenced blocks of the README and the docs.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/folders.js';

export interface Block {
  readonly page: string;
  /** `PAGE:LINE`, for messages. */
  readonly place: string;
  readonly language: string;
  readonly text: string;
  /** The file that a comment in its first line calls it. */
  readonly file: string | undefined;
}

export const PAGES = [
  'README.md',
  ...readdirSync(join(projectRoot, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

const FENCED = /^( *)(`{3,}|~{3,})(.*)\n([\s\S]*?)^\1\2$/gm;

export function blocksOf(page: string): Block[] {
  const source = readFileSync(join(projectRoot, page), 'utf8');
  if (/^[ >]*(```|~~~)/m.test(source.replace(FENCED, ''))) throw new Error(`${page} has a fence that is not closed.`);
  return Array.from(source.matchAll(FENCED), ({ 3: language, 4: text, index }) => ({
    page,
    place: `${page}:${source.slice(0, index).split('\n').length}`,
    language,
    text,
    file: /^ *(?:\/\/|<!--|\*) ([\w/.-]+\.\w+)(?: -->)?\n/.exec(text)?.[1],
  }));
}

export const filesIn = (blocks: readonly Block[]): Record<string, string> =>
  Object.fromEntries(blocks.flatMap(({ file, text }) => (file ? [[file, text]] : [])));

/** What `npm install` gives an application, with no registry: the built package, and the project's own tools. */
export function linkPackages(folder: string): void {
  const modules = join(folder, 'node_modules');
  mkdirSync(modules, { recursive: true });
  symlinkSync(projectRoot, join(modules, 'zbatch'));
  for (const name of ['.bin', '@types', 'vitest'])
    symlinkSync(join(projectRoot, 'node_modules', name), join(modules, name));
}
