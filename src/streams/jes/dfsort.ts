import { type ArtifactContext, withProperties } from '../../job/context.js';
import { isDataSet } from '../../job/data-sets.js';
import { Settings } from '../../job/settings.js';
import { requireDeployed } from '../../job/supplied-text.js';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { FileError } from '../../messages/errors.js';
import { DataSetInUse } from '../../zos/data-sets/addon.js';
import { describeDataSet } from '../../zos/data-sets/data-set.js';
import { claimGeneration } from '../../zos/data-sets/generations.js';
import { bareName, type DataSetName, quoted as labelOf, parseName } from '../../zos/data-sets/names.js';
import { Reference } from '../data-sets/reference.js';
import { controlText } from '../sort/control-cards.js';
import { quoted, statementCards } from './cards.js';
import { runWatchedJob, WATCH_PROPERTIES } from './watched-job.js';

const PROPERTIES = ['input', 'output', 'control', 'recfm', 'lrecl', 'space', 'jobName', 'jobOperands'];

type Side = 'input' | 'output';

function controlCards(context: ArtifactContext, settings: Settings): string[] {
  settings.required('control');
  requireDeployed('dfsortBatchlet', context.segments.control ?? []);
  const lines = controlText(context.segments.control ?? []).split(/\r?\n/);
  // An XML attribute has no line ends, so each statement is also found by its name.
  const statements = lines.flatMap((line) =>
    line.split(/\s+(?=(?:SORT|MERGE|OPTION|INCLUDE|OMIT|SUM|INREC|OUTREC|OUTFIL|RECORD)\s(?:[^']|'[^']*')*$)/),
  );
  return statements.flatMap((statement) => {
    const cards = [''];
    for (const piece of statement.trim().match(/(?:'[^']*'|[^,])+,?|,/g) ?? [])
      cards.push((cards.at(-1) + piece).length > 69 ? piece : cards.pop() + piece);
    if (cards.some((card) => card.length > 69 || /[^ -~\xa1-\xff]/.test(card)))
      throw settings.invalid('control', 'statements in Latin-1, with a comma at least every 69 characters');
    return cards.filter((card) => card !== '').map((card) => `  ${card}`);
  });
}

/** Undefined for a path. JES would count generations afresh for each job, so it is given the instance's. */
async function dataSetOf(
  context: ArtifactContext,
  settings: Settings,
  property: Side,
): Promise<DataSetName | undefined> {
  const path = settings.required(property);
  if (!isDataSet(path)) return undefined;
  const { isDd, generation = 0 } = parseName(path);
  if (isDd || context.segments[property]?.some(({ supplied }) => supplied))
    throw settings.invalid(property, 'a data set name that no request has a part in');
  if (property === 'output' && generation > 0) settings.required('space');
  return new Reference(withProperties(context, { path })).resolve();
}

const dsnOf = (name: DataSetName) => `DSN=${bareName(labelOf(name))}`;

function outputCards(settings: Settings, name: DataSetName): string[] {
  const space = settings.optional('space');
  if (!space) return statementCards('SORTOUT', 'DD', [dsnOf(name), 'DISP=OLD']);
  if (!/^\((TRK|CYL),\(\d+,\d+\)(,RLSE)?\)$/.test(space)) throw settings.invalid('space', 'like (CYL,(10,10),RLSE)');
  if (name.member) throw settings.invalid('space', 'left out for a member, whose library must exist');
  return statementCards('SORTOUT', 'DD', [dsnOf(name), 'DISP=(NEW,CATLG,DELETE)', `SPACE=${space}`]);
}

/** A bad return code is no abend, so the half of an output would stay in the catalogue, and be the newest generation. */
const removalCards = (settings: Settings, name: DataSetName) => [
  ...statementCards('ZBTUNDO', 'EXEC', ['PGM=IEFBR14', `COND=(${settings.integer('maxReturnCode') ?? 0},GE,SORT)`]),
  ...statementCards('SORTOUT', 'DD', [dsnOf(name), 'DISP=(OLD,DELETE)']),
];

function exists(name: DataSetName): boolean {
  try {
    return describeDataSet(name) !== undefined;
  } catch (error) {
    // JES waits for it.
    if (error instanceof DataSetInUse) return true;
    throw error;
  }
}

function pathCards(context: ArtifactContext, settings: Settings, property: Side): string[] {
  const [name, isInput] = [settings.required(property), property === 'input'];
  const ddName = isInput ? 'SORTIN' : 'SORTOUT';
  const path = context.dataPath(name);
  if (!/^[ -~]{1,255}$/.test(path)) throw settings.invalid(property, 'a path of at most 255 ASCII characters');
  settings.required('lrecl');
  const lrecl = settings.integer('lrecl', 1);
  const isText = settings.choice('recfm', ['F', 'FB', 'text']) === 'text';
  return statementCards(ddName, 'DD', [
    `FILEDATA=${isText ? 'TEXT' : 'BINARY'},RECFM=FB,LRECL=${lrecl}`,
    ...(isInput ? ['PATHOPTS=ORDONLY'] : ['PATHOPTS=(OWRONLY,OCREAT,OTRUNC)', 'PATHMODE=(SIRUSR,SIWUSR,SIRGRP)']),
    `PATH=${quoted(path)}`,
  ]);
}

export async function sortWithDfsort(context: ArtifactContext): Promise<string | undefined> {
  const settings = new Settings('dfsortBatchlet', context.properties).allowOnly([...PROPERTIES, ...WATCH_PROPERTIES]);
  const [name, operands] = [settings.optional('jobName') ?? 'ZBTSORT', settings.optional('jobOperands') ?? 'CLASS=A'];
  if (!/^[A-Z@#$][A-Z0-9@#$]{0,7}$/.test(name)) throw settings.invalid('jobName', '1 to 8 capitals, digits or @ # $');
  if (!/^[ -~]{1,56}$/.test(operands) || context.segments.jobOperands?.some(({ supplied }) => supplied))
    throw settings.invalid('jobOperands', 'at most 56 characters that no request has a part in');
  const [input, output] = [await dataSetOf(context, settings, 'input'), await dataSetOf(context, settings, 'output')];
  const placeOf = (side: Side, dataSet?: DataSetName) =>
    dataSet ? labelOf(dataSet) : context.dataPath(settings.required(side));
  if (placeOf('input', input) === placeOf('output', output))
    throw settings.invalid('output', 'another than the input, which a failed sort would destroy');
  const made = settings.optional('space') ? output : undefined;
  const cards = [
    `//${name.padEnd(8)} JOB ${operands}`,
    '//SORT     EXEC PGM=SORT',
    '//SYSOUT   DD SYSOUT=*',
    ...(input ? statementCards('SORTIN', 'DD', [dsnOf(input), 'DISP=SHR']) : pathCards(context, settings, 'input')),
    ...(output ? outputCards(settings, output) : pathCards(context, settings, 'output')),
    '//SYSIN    DD *',
    ...controlCards(context, settings),
    '/*',
    ...(made ? removalCards(settings, made) : []),
  ];
  function beforeSubmitting(): void {
    const missing = [input, output && !made ? { base: output.base } : undefined].find((each) => each && !exists(each));
    if (missing) throw new FileError(dataSetMessages.missing(labelOf(missing)));
    if (made && exists(made)) throw new FileError(dataSetMessages.taken(labelOf(made)));
  }
  // A new data set can be made only once.
  const code = await runWatchedJob(context, settings, { name, cards, isRepeatable: !made, beforeSubmitting });
  if (code !== undefined && made && context.dataSets) await claimGeneration(context.dataSets, made);
  return code;
}
