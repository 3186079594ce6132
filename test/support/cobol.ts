import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { readProgram } from '../../src/records/program/read-program.js';
import { cobolStub } from '../../src/streams/cobol/index.js';
import { projectRoot } from './folders.js';
import { buildNative, execute, native } from './local-adapter.js';

export const containerSources = (...others: string[]) =>
  ['container', 'faults', ...others].map((name) => native('cobol', `${name}.c`));

export const sourceOf = (program: string) => join(projectRoot, 'test/cobol/programs', `${program}.cbl`);
/** As a generated stub for one of the test programs. */
export const stubOf = (program: string, changes = {}) => cobolStub({ ...readProgram(sourceOf(program)), ...changes });

export const compile = (folder: string, source: string, ...flags: string[]) =>
  execute('cobc', ['-m', '-std=ibm', '-O0', '-I', native('cobol'), ...flags, source], { cwd: folder });

/** A folder of compiled test programs for all the tests of a file, with range checks. */
export function useLibrary(...programs: string[]): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'zbatch-test-')));
  beforeAll(async () => {
    await buildNative();
    for (const program of programs) await compile(folder, sourceOf(program), '-debug');
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const artifactXml = (tag: string, ref: string, properties: Record<string, string> = {}) =>
  `<${tag} ref="${ref}"><properties>${Object.entries(properties)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('')}</properties></${tag}>`;
