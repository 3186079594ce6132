import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { codePage } from '../../src/records/code-pages.js';
import { runJob } from '../../src/testing/index.js';
import { Allocation, DataSet, describeDataSet } from '../../src/zos/data-sets/data-set.js';
import { parseName } from '../../src/zos/data-sets/names.js';
import { tempFolder } from './folders.js';
import { jobWithId } from './job-tag.js';

const page = codePage('1047');

/** Creates or replaces a data set. Fixed records are filled with blanks. */
export function put(text: string, lines: readonly (string | Buffer)[], attributes = {}) {
  const name = parseName(text);
  if (!describeDataSet({ base: name.base })) {
    const space = { spaceUnit: 'TRK', primary: 50, secondary: 0, directoryBlocks: name.member ? 5 : 0 } as const;
    new Allocation({ base: name.base }, 'NEW', { recfm: 'FB', lrecl: 10, ...space, ...attributes }).free();
  }
  const dataSet = new DataSet(name, 'replace');
  const { format, longest } = dataSet.description;
  const recordOf = (line: string) => page.encode(format === 'F' ? line.padEnd(longest) : line);
  dataSet.write(lines.map((line) => (typeof line === 'string' ? recordOf(line) : line)));
  dataSet.close();
}

/** Undefined if it does not exist. */
export function recordsOf(text: string): Buffer[] | undefined {
  if (!describeDataSet(parseName(text))) return undefined;
  const dataSet = new DataSet(parseName(text), 'read');
  const records = [...dataSet.batches()].flat();
  dataSet.close();
  return records;
}

export const linesOf = (text: string) => recordsOf(text)?.map((record) => page.decode(record).trimEnd());

type Artifact = readonly [ref: string, properties: Record<string, string>];

const element = (tag: string, [ref, properties]: Artifact) =>
  `<${tag} ref="${ref}"><properties>${Object.entries(properties)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('')}</properties></${tag}>`;

export function chunk(
  reader: Artifact,
  writer: Artifact,
  { id = 'copy', attributes = '', inside = '', after = '' } = {},
) {
  const streams = element('reader', reader) + inside + element('writer', writer);
  return `<step id="${id}" ${attributes}><chunk item-count="2">${streams}</chunk>${after}</step>`;
}

export const jobXml = (...steps: string[]) => jobWithId('night', steps.join(''));

export const copyStep = (from: string, to: string, properties = {}, options = {}) =>
  chunk(['textReader', { path: from }], ['textWriter', { path: to, ...properties }], options);

/** An emulated system of the test's own. */
export function system(files = {}, artifacts = {}) {
  const folder = tempFolder(files);
  vi.stubEnv('ZBATCH_ZOS_DIR', join(folder, 'zos'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const spool = join(folder, '.zbatch-spool');
  return {
    folder,
    run: (job: string, options = {}) => runJob(job, { application: { artifacts }, folder, ...options }),
    spooled: () => (existsSync(spool) ? readdirSync(spool) : []),
  };
}
