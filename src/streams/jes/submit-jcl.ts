import { readFileSync } from 'node:fs';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { requireDeployed } from '../../job/supplied-text.js';
import { jclMessages } from '../../messages/catalogue/zos.js';
import { InvalidInputError } from '../../messages/errors.js';
import { cardsIn, JCL_NAME, jclFault } from '../../zos/emulation/jcl/statements.js';
import { systemCodePage } from '../../zos/system.js';
import { onFile } from '../files/file-failure.js';
import { decodeControl } from '../sort/control-cards.js';
import { quoted, statementCards } from './cards.js';
import { runWatchedJob, WATCH_PROPERTIES } from './watched-job.js';

const SYMBOL = 'symbol.';

/** A value from outside the job's definition must not be able to add an operand or a statement. */
function setStatements({ segments }: ArtifactContext, settings: Settings): string[] {
  return Object.entries(segments).flatMap(([property, pieces]) => {
    if (!property.startsWith(SYMBOL)) return [];
    const [name, value] = [property.slice(SYMBOL.length), pieces.map(({ text }) => text).join('')];
    requireDeployed('jesBatchlet', pieces);
    const unsafe = pieces.find(({ origin, text }) => origin !== 'definition' && !/^[\w.@#$/-]*$/.test(text));
    if (unsafe) throw new InvalidInputError(jclMessages.parameterNotValue(unsafe.name ?? unsafe.origin));
    if (!JCL_NAME.test(name) || !/^[ -~]{0,255}$/.test(value))
      throw settings.invalid(property, 'named by 1 to 8 capitals or digits, and at most 255 ASCII characters');
    return statementCards('', 'SET', [`${name}=${quoted(value)}`]);
  });
}

/** It reads no more of the JCL than it must, since JES knows more statements than the emulation does. */
export async function submitJcl(context: ArtifactContext): Promise<string | undefined> {
  const own = Object.entries(context.properties).filter(([name]) => !name.startsWith(SYMBOL));
  const settings = new Settings('jesBatchlet', Object.fromEntries(own)).allowOnly(['jcl', ...WATCH_PROPERTIES]);
  const file = context.resourcePath(settings.required('jcl'));
  requireDeployed('jesBatchlet', context.segments.jcl ?? []);
  const sets = setStatements(context, new Settings('jesBatchlet', context.properties));

  const bytes = onFile('read', file, () => readFileSync(file));
  const cards = cardsIn(decodeControl(bytes, systemCodePage()), file);
  const isEnd = (card: string) => card.slice(0, 72).trimEnd() === '//';
  if (isEnd(cards.at(-1) ?? '')) cards.pop();
  const [, name] = /^\/\/(\S+) +JOB\b/.exec(cards[0] ?? '') ?? [];
  if (!name) throw jclFault(`${file}:1`, 'a job begins with a JOB statement that has a name');
  // Inside DD DATA they are data, and such a job is left for JES to judge.
  const stray = cards.findIndex((card, index) => isEnd(card) || (index > 0 && /^\/\/[^\s*]+ +JOB\b/.test(card)));
  if (stray !== -1 && !cards.slice(0, stray).some((card) => /^\/\/\S* +DD +(DATA|.*DLM=)/.test(card)))
    throw jclFault(`${file}:${stray + 1}`, 'the job ends here, and more follows. Give each job a file of its own');

  // After the JOB statement and what must follow it at once.
  const body = cards.findIndex((card) => /^\/\/(?!\*|JOBLIB )\S* +(EXEC|PROC|SET|INCLUDE|IF) /.test(card));
  if (body === -1) throw jclFault(`${file}:1`, 'the job has no step');
  if (sets.length > 0) cards.splice(body, 0, '//         EXPORT SYMLIST=*', ...sets);
  return runWatchedJob(context, settings, { name, cards, isRepeatable: false });
}
