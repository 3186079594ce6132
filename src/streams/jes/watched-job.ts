// JES tells a C program nothing of a job that it has submitted. So steps are added that make files as the job ends.
import { createHash } from 'node:crypto';
import { fsyncSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ArtifactContext } from '../../job/context.js';
import type { Settings } from '../../job/settings.js';
import { jclMessages } from '../../messages/catalogue/zos.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { submitToJes } from '../../zos/jes.js';
import { systemAddon } from '../../zos/system.js';
import { syncFolderOf, withOpenFile } from '../files/file-io.js';
import { quoted, statementCards } from './cards.js';

const POLL_MS = 100;
const USUAL_CODES = [0, 4, 8, 12, 16];

export const WATCH_PROPERTIES = ['maxReturnCode', 'timeout', 'workFolder'];

export interface JesJob {
  readonly name: string;
  readonly cards: readonly string[];
  /** Whether to run it again does no harm, once it has ended. */
  readonly isRepeatable: boolean;
  /** Throws for what JES would make a JCL error, which shows only as the timeout. */
  beforeSubmitting?(): void;
}

function markerStep(name: string, cond: string, folder: string): string[] {
  return [
    ...statementCards(name, 'EXEC', ['PGM=IEFBR14', `COND=${cond}`]),
    ...statementCards('MARK', 'DD', [
      'PATHOPTS=(OWRONLY,OCREAT)',
      'PATHMODE=SIRUSR',
      `PATH=${quoted(join(folder, name))}`,
    ]),
  ];
}

/** The same in every execution of the instance, and different in another repository's. */
function folderOf({ job, step, dataPath }: ArtifactContext, settings: Settings): string {
  const identity = JSON.stringify([job.createTime, job.jobName, step.stepName, step.partition?.index]);
  const digest = createHash('sha256').update(identity).digest('hex').slice(0, 12);
  return join(dataPath(settings.optional('workFolder') ?? 'jes'), `${job.instanceId}-${digest}`);
}

function markDurably(folder: string, name: string): void {
  withOpenFile(join(folder, name), 'wx', fsyncSync);
  for (const path of [join(folder, name), folder, dirname(folder)]) syncFolderOf(path);
}

/** Gives the highest return code, rounded up to the next that a step was added for. Undefined after a stop. */
export async function runWatchedJob(
  context: ArtifactContext,
  settings: Settings,
  job: JesJob,
): Promise<string | undefined> {
  const limit = settings.integer('maxReturnCode') ?? 0;
  if (limit > 4095) throw settings.invalid('maxReturnCode', 'at most 4095');
  const seconds = settings.number('timeout') ?? 3600;
  const codes = [...new Set([...USUAL_CODES, limit])].sort((a, b) => a - b);
  const folder = folderOf(context, settings);
  if (!/^[ -~]{1,240}$/.test(folder)) throw settings.invalid('workFolder', 'a path of at most 220 ASCII characters');
  systemAddon();
  mkdirSync(folder, { recursive: true });

  const has = (name: string) => readdirSync(folder).includes(name);
  // From the files, since a restart may have another limit than the job was submitted with.
  const codeReached = () =>
    Math.min(...readdirSync(folder).flatMap((name) => /^ZBT(\d+)$/.exec(name)?.slice(1).map(Number) ?? []));
  if (has('ZBTEND') && (job.isRepeatable || codeReached() > limit)) rmSync(folder, { recursive: true });
  else if (has('SUBMITTED')) context.log.info(formatMessage(jclMessages.alreadySubmitted(job.name, folder)));

  mkdirSync(folder, { recursive: true });
  if (!has('SUBMITTED')) {
    job.beforeSubmitting?.();
    const cards = [
      ...job.cards,
      ...codes.flatMap((code) => markerStep(`ZBT${code}`, `(${code},LT)`, folder)),
      ...markerStep('ZBTABEND', 'ONLY', folder),
      ...markerStep('ZBTEND', 'EVEN', folder),
    ];
    // First, so that a crash between the two leaves a job to ask about, and never one that runs twice.
    markDurably(folder, 'SUBMITTED');
    submitToJes(cards);
    context.log.info(formatMessage(jclMessages.submitted(job.name)));
  }

  for (const deadline = Date.now() + seconds * 1000; !has('ZBTEND'); await sleep(POLL_MS)) {
    if (context.signal.aborted) return undefined;
    if (Date.now() > deadline) throw new BatchError(jclMessages.notEnded(job.name, seconds, folder));
  }
  const code = codeReached();
  if (code <= limit) return String(code);
  if (Number.isFinite(code)) context.step.exitStatus = String(code);
  const how = Number.isFinite(code) ? `of at most ${code}, and above ${limit}` : `above ${codes.at(-1)}`;
  throw new BatchError(jclMessages.failed(job.name, has('ZBTABEND') ? 'abended' : `ended with a return code ${how}`));
}
