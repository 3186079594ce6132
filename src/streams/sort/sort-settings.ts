import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ArtifactContext, Segment } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { sortMessages } from '../../messages/catalogue/batchlets.js';
import { InvalidInputError } from '../../messages/errors.js';
import { codePage } from '../../records/code-pages.js';
import { RDW_VARIANTS } from '../../records/framing/descriptors.js';
import { MAX_BLOCK } from '../../records/framing/framer.js';
import type { Framing } from '../../records/framing/framing.js';
import { onFile } from '../files/file-failure.js';
import { followLinks } from '../files/output-paths.js';
import { controlText, decodeControl, readStatements } from './control-cards.js';
import { describeField } from './field-formats.js';
import { readControl, type SortControl } from './sort-control.js';

export interface SortSettings {
  readonly inputs: readonly string[];
  readonly output: string;
  readonly control: SortControl;
  readonly framing: Framing;
  readonly memoryBytes: number;
  readonly workFolder: string;
}

const FILES = ['input', 'output', 'control', 'controlFile', 'memory', 'workFolder'];
const FORMAT = ['recfm', 'lrecl', 'codepage', 'newline', 'rdw', 'bdw', 'blksize'];

export function sortSettings(context: ArtifactContext): SortSettings {
  const settings = new Settings('sortBatchlet', context.properties).allowOnly([...FILES, ...FORMAT]);
  settings.required('input');
  const paths = pathsIn(context.segments.input ?? []);
  if (paths.includes('')) throw settings.invalid('input', 'a list of files');
  const inputs = paths.map((path) => context.dataPath(path));
  const output = followLinks(context.dataPath(settings.required('output')));
  const framing = framingOf(settings);
  const control = controlOf(context, settings, framing);
  const beyond = control.fields.find(
    ({ offset, length }) => framing.kind === 'fixed' && offset + length > framing.length,
  );
  if (beyond) {
    const cause = `the field ${describeField(beyond)} ends beyond the record, whose lrecl is ${framing.length}`;
    throw new InvalidInputError(sortMessages.invalid(beyond.place, cause));
  }
  const memoryBytes = (settings.number('memory', 0.25) ?? 64) * 2 ** 20;
  const workFolder = context.dataPath(settings.optional('workFolder') ?? dirname(output));
  return { inputs, output, control, framing, memoryBytes, workFolder };
}

/** Only a comma that is written in the job separates two paths. */
function pathsIn(segments: readonly Segment[]): string[] {
  const marked = segments.map(({ text, origin }) => (origin === 'definition' ? text.replaceAll(',', '\0') : text));
  return marked
    .join('')
    .split('\0')
    .map((path) => path.trim());
}

function framingOf(settings: Settings): Framing {
  const rdw = settings.choice('rdw', RDW_VARIANTS);
  const lrecl = settings.integer('lrecl', 1);
  const recfm = settings.choice('recfm', ['F', 'FB', 'V', 'VB', 'VS', 'VBS', 'text']) ?? (rdw ? 'V' : lrecl && 'F');
  if (!recfm) throw settings.invalid('recfm', 'given: text, V, VB, or F with lrecl');
  const kind = recfm === 'text' ? 'text' : recfm.startsWith('F') ? 'fixed' : 'variable';
  if (kind === 'fixed') settings.required('lrecl');
  const blockSize = settings.integer('blksize', 9) ?? MAX_BLOCK;
  if (blockSize > MAX_BLOCK) throw settings.invalid('blksize', `at most ${MAX_BLOCK}`);
  const newline = settings.choice('newline', ['15', '25']);
  const page = codePage(settings.optional('codepage') ?? (kind === 'text' ? 'utf-8' : '037'), newline);
  return {
    kind,
    length: lrecl ?? 0,
    page,
    assumesPage: settings.optional('codepage') === undefined,
    rdw: rdw ?? 'zos',
    bdw: settings.boolean('bdw'),
    blocked: true,
    spanned: recfm.endsWith('S'),
    blockSize,
    eitherNewline: page.isEbcdic && newline === undefined,
    keepsEmptyLines: true,
    crlf: false,
    measure: (bytes) => bytes.length,
  };
}

function controlOf(context: ArtifactContext, settings: Settings, { page }: Framing): SortControl {
  const file = settings.optional('controlFile');
  if (file !== undefined && settings.optional('control'))
    throw settings.invalid('control', 'left out beside "controlFile"');
  if (file === undefined) {
    settings.required('control');
    const text = controlText(context.segments.control ?? []);
    return readControl(readStatements(text, '"control"', text.includes('\n')), '"control"');
  }
  const path = context.resourcePath(file);
  const text = decodeControl(
    onFile('read', path, () => readFileSync(path)),
    page,
  );
  return readControl(readStatements(text, path, true), path);
}
