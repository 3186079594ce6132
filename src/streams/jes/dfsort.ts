import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { requireDeployed } from '../../job/supplied-text.js';
import { isDataSetName } from '../../zos/emulation/jcl/dd.js';
import { controlText } from '../sort/control-cards.js';
import { quoted, statementCards } from './cards.js';
import { runWatchedJob, WATCH_PROPERTIES } from './watched-job.js';

const PROPERTIES = ['input', 'output', 'control', 'recfm', 'lrecl', 'space', 'jobName', 'jobOperands'];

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

function fileCards(context: ArtifactContext, settings: Settings, property: 'input' | 'output'): string[] {
  const [name, isInput] = [settings.required(property), property === 'input'];
  const [ddName, dataSet] = [isInput ? 'SORTIN' : 'SORTOUT', /^\/\/'(.*)'$/.exec(name)?.[1]?.toUpperCase()];
  if (dataSet !== undefined) {
    // The grants of server.xml are about folders, and would not confine this.
    if (!isDataSetName(dataSet) || context.segments[property]?.some(({ supplied }) => supplied))
      throw settings.invalid(property, 'a data set name that no request has a part in');
    const space = settings.optional('space');
    if (space && !/^\((TRK|CYL),\(\d+,\d+\)(,RLSE)?\)$/.test(space))
      throw settings.invalid('space', 'like (CYL,(10,10),RLSE)');
    const made = space ? ['DISP=(NEW,CATLG,DELETE)', `SPACE=${space}`] : ['DISP=OLD'];
    return statementCards(ddName, 'DD', [`DSN=${dataSet}`, ...(isInput ? ['DISP=SHR'] : made)]);
  }
  const path = context.dataPath(name);
  if (!/^[ -~]{1,255}$/.test(path)) throw settings.invalid(property, 'a path of at most 255 ASCII characters');
  if (!isInput && path === context.dataPath(settings.required('input')))
    throw settings.invalid('output', 'another file than the input, which a failed sort would destroy');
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
  const cards = [
    `//${name.padEnd(8)} JOB ${operands}`,
    '//SORT     EXEC PGM=SORT',
    '//SYSOUT   DD SYSOUT=*',
    ...fileCards(context, settings, 'input'),
    ...fileCards(context, settings, 'output'),
    '//SYSIN    DD *',
    ...controlCards(context, settings),
    '/*',
  ];
  // A new data set can be made only once.
  return runWatchedJob(context, settings, { name, cards, isRepeatable: settings.optional('space') === undefined });
}
