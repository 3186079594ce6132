import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorMessage } from '../engine/failure.js';
import type { Outcome, Work } from '../engine/runtime.js';
import { banner } from '../messages/banner.js';
import { repositoryMessages } from '../messages/catalogue/repository.js';
import { formatMessage } from '../messages/message.js';
import { type LogOfThread, partPathOf } from '../repository/events/log-events.js';
import type { ExecutionRecord } from '../repository/executions.js';
import { appendLogBlocks, type NewLogBlock } from '../repository/job-logs.js';
import type { Tables } from '../repository/schema.js';
import type { LogRecord } from '../servant/protocol.js';

export interface JobLogSettings {
  readonly enabled: boolean;
  /** A new part begins after this many records, or this long. */
  readonly maxRecords: number;
  readonly maxPartMs: number;
}

export const DEFAULT_JOB_LOG: JobLogSettings = { enabled: true, maxRecords: 1000, maxPartMs: Infinity };

const FLUSH_MS = 50;
export const RUNTIME_LOGGER = 'com.ibm.ws.batch.JobLogger';
export const LOGGER_WIDTH = 60;

const pad = (value: number, width = 2) => String(value).padStart(width, '0');

/** A job's or step's id is the user's text, and must not lead out of the log folder. */
export const asFileName = (id: string) => id.replace(/[/\\\p{Cc}]|^\./gu, '_');

/** Liberty's, in UTC: `[1/24/17 17:07:42:997 GMT]`. */
export function timeOfRecord(now: Date): string {
  const date = `${now.getUTCMonth() + 1}/${now.getUTCDate()}/${pad(now.getUTCFullYear() % 100)}`;
  return `[${date} ${now.getUTCHours()}:${pad(now.getUTCMinutes())}:${pad(now.getUTCSeconds())}:${pad(now.getUTCMilliseconds(), 3)} GMT]`;
}

export function threadOf(work: Work): LogOfThread & { readonly label: string } {
  if (work.kind === 'job') return { folder: '', label: '', thread: {} };
  if (work.kind === 'flow') {
    return {
      folder: `${asFileName(work.splitName)}/${asFileName(work.flowName)}/`,
      label: `[${work.splitName} ${work.flowName}] `,
      thread: { splitName: work.splitName, flowName: work.flowName },
    };
  }
  const { index } = work.partition;
  return {
    folder: `${asFileName(work.stepName)}/${index}/`,
    label: `[${work.stepName} partition${index}] `,
    thread: { partitionNumber: index, stepName: work.stepName },
  };
}

/** With an ending, the banner that closes the log. */
export function jobBanner(execution: ExecutionRecord, ending?: Outcome): LogRecord {
  const { instanceId, executionId, jobName, jobParameters } = execution;
  const parameters = Object.entries(jobParameters).map(([name, value]) => `${name}=${value}`);
  const facts = [
    `JobInstance id = ${instanceId}`,
    `JobExecution id = ${executionId}`,
    `Job Name = ${jobName}`,
    `Job Parameters = {${parameters.join(', ')}}`,
    ...(ending
      ? [`Job Batch Status = ${ending.batchStatus}, Job Exit Status = ${ending.exitStatus ?? ending.batchStatus}`]
      : []),
  ];
  const lines = facts.map((fact) => ` ${fact.replace(/\p{Cc}/gu, ' ')}`);
  return { level: 'info', text: banner(`${ending ? 'Completed' : 'Started'} invoking execution for a job`, ...lines) };
}

/** One execution's log, in Liberty's files and in the repository. A log that cannot be saved never fails the job. */
export class JobLog {
  /** With a trailing slash. */
  readonly folder: string;
  readonly #tables: Tables;
  readonly #executionId: number;
  readonly #settings: JobLogSettings;
  /** The current part of each thread, by its folder. */
  readonly #parts = new Map<string, { readonly number: number; readonly began: number; records: number }>();
  readonly #unwritable = new Set<string>();
  readonly #blocks: (NewLogBlock & { text: string })[] = [];
  readonly #endedFolders: string[] = [];
  #timer: NodeJS.Timeout | undefined;
  #saving: Promise<void> = Promise.resolve();

  constructor(
    tables: Tables,
    logFolder: string,
    execution: ExecutionRecord,
    instanceCreated: Date,
    settings = DEFAULT_JOB_LOG,
  ) {
    const { jobName, instanceId, executionId } = execution;
    const day = instanceCreated.toISOString().slice(0, 10);
    this.folder = join(
      logFolder,
      'joblogs',
      asFileName(jobName),
      day,
      `instance.${instanceId}`,
      `execution.${executionId}/`,
    );
    this.#tables = tables;
    this.#settings = settings;
    this.#executionId = executionId;
  }

  append(work: Work, { level, logger, text }: LogRecord): void {
    if (!this.#settings.enabled) return;
    const { folder, label, thread } = threadOf(work);
    const partNumber = this.#partForRecord(folder);
    const partPath = partPathOf(folder, partNumber);
    const severity = logger === undefined || level === 'info' ? '' : `${level.toUpperCase()} `;
    const line = `${timeOfRecord(new Date())} ${label}${(logger ?? RUNTIME_LOGGER).padEnd(LOGGER_WIDTH).slice(0, LOGGER_WIDTH)}   ${severity}${text}\n`;

    const last = this.#blocks.at(-1);
    if (last?.partPath === partPath) last.text += line;
    else this.#blocks.push({ partPath, text: line, part: { folder, thread, partNumber } });
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  /** A flow or partition has ended. The job's own log ends with its execution. */
  end(work: Work): void {
    if (work.kind === 'job' || !this.#settings.enabled) return;
    this.#endedFolders.push(threadOf(work).folder);
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const [blocks, ended] = [this.#blocks.splice(0), this.#endedFolders.splice(0)];
    if (blocks.length + ended.length === 0) return this.#saving;
    try {
      for (const { partPath, text } of blocks) {
        const file = join(this.folder, partPath);
        mkdirSync(dirname(file), { recursive: true });
        appendFileSync(file, text);
      }
    } catch (error) {
      this.#warnOnce(this.folder, error);
    }
    this.#saving = this.#saving
      .then(() => appendLogBlocks(this.#tables, this.#executionId, blocks, ended))
      .catch((error) => this.#warnOnce('the repository', error));
    return this.#saving;
  }

  #partForRecord(folder: string): number {
    const { maxRecords, maxPartMs } = this.#settings;
    const now = performance.now();
    let part = this.#parts.get(folder);
    if (!part || part.records >= maxRecords || now - part.began >= maxPartMs) {
      part = { number: (part?.number ?? 0) + 1, began: now, records: 0 };
      this.#parts.set(folder, part);
    }
    part.records++;
    return part.number;
  }

  #warnOnce(place: string, error: unknown): void {
    if (!this.#unwritable.has(place))
      console.error(formatMessage(repositoryMessages.logNotSaved(place, errorMessage(error))));
    this.#unwritable.add(place);
  }
}
