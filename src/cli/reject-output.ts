import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { cliMessages } from '../messages/catalogue/cli.js';
import { FileError, InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import type { RejectReport } from '../operator/reports.js';
import { csvLine } from '../streams/csv/csv-format.js';
import type { JobClient } from './job-client.js';
import type { StateOptions } from './options.js';
import { jsonArray, printAll, printable } from './output.js';

type Rejects = AsyncIterable<RejectReport>;

const CSV_COLUMNS = [
  'stepName',
  'partition',
  'recordNumber',
  'phase',
  'position',
  'cause',
  'raw',
  'rawEncoding',
] as const;

const formats = {
  json: jsonArray,
  async *jsonl(rejects: Rejects) {
    for await (const reject of rejects) yield `${JSON.stringify(reject)}\n`;
  },
  async *csv(rejects: Rejects) {
    yield csvLine(CSV_COLUMNS);
    for await (const reject of rejects) yield csvLine(CSV_COLUMNS.map((column) => reject[column]));
  },
  async *raw(rejects: Rejects) {
    for await (const { raw, rawEncoding } of rejects) {
      if (raw !== null) yield rawEncoding === 'hex' ? Buffer.from(raw, 'hex') : `${raw}\n`;
    }
  },
  async *text(rejects: Rejects) {
    let count = 0;
    for await (const { stepName, partition, recordNumber, phase, position, cause, raw, rawEncoding } of rejects) {
      count++;
      const place = `Step ${stepName}${partition === null ? '' : `, partition ${partition}`}, record ${recordNumber}`;
      const input = raw === null ? [] : [rawEncoding === 'hex' ? `X'${raw.toUpperCase()}'` : raw];
      const lines = [`${place}${position ? ` (${position})` : ''} failed to ${phase}:`, cause, ...input];
      yield `${printable(lines.join('\n')).replaceAll('\n', '\n  ')}\n`;
    }
    yield `${count} rejected record${count === 1 ? '' : 's'}.\n`;
  },
};

export interface RejectsOptions extends StateOptions {
  readonly step?: string;
  readonly format?: keyof typeof formats;
  readonly output?: string;
}

export async function outputRejects(client: JobClient, instanceId: number, options: RejectsOptions): Promise<void> {
  const { step, output } = options;
  const implied = (['csv', 'jsonl', 'json'] as const).find((ending) => output?.toLowerCase().endsWith(`.${ending}`));
  const format = options.json ? 'json' : (options.format ?? implied ?? 'text');

  const report = await client.report(instanceId);
  const steps = [report, ...report.earlierExecutions].flatMap((execution) => execution.steps);
  const names = steps.map(({ stepName }) => stepName);
  if (step !== undefined && !names.includes(step)) {
    throw new InvalidInputError(cliMessages.unknownStep(step, instanceId, didYouMean(step, names)));
  }
  const rejecting = new Set(steps.filter(({ balance }) => balance.skipped > 0).map(({ stepName }) => stepName));
  if (format === 'raw' && step === undefined && rejecting.size > 1)
    throw new InvalidInputError(cliMessages.mixedRejects([...rejecting]));

  async function* chosen() {
    for await (const reject of client.rejects(instanceId))
      if (step === undefined || reject.stepName === step) yield reject;
  }
  const pieces: AsyncIterable<string | Uint8Array> = formats[format](chosen());
  if (output === undefined) return printAll(pieces);
  await pipeline(pieces, createWriteStream(output)).catch((error: Error) => {
    throw 'syscall' in error ? new FileError(cliMessages.cannotWrite(output, error.message)) : error;
  });
}
