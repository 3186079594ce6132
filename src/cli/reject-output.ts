import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { cliMessages } from '../messages/catalogue/cli.js';
import { FileError } from '../messages/errors.js';
import type { RejectChoice } from '../operator/rejects/reject-desk.js';
import { rejectFormats } from '../operator/rejects/reject-formats.js';
import type { RejectReport } from '../operator/reports.js';
import type { JobClient } from './job-client.js';
import type { StateOptions } from './options.js';
import { jsonArray, printAll, printable } from './output.js';

const formats = {
  ...rejectFormats,
  json: jsonArray,
  async *text(rejects: AsyncIterable<RejectReport>) {
    let [count, isMasked] = [0, false];
    for await (const reject of rejects) {
      const { stepName, partition, recordNumber, phase, position, cause, raw, rawEncoding } = reject;
      count++;
      isMasked ||= reject.masked === true;
      const place = `Step ${stepName}${partition === null ? '' : `, partition ${partition}`}, record ${recordNumber}`;
      const when = reject.superseded ? ' before the step was rerun' : '';
      const absent = reject.masked
        ? ['The record is withheld, since its sensitive fields cannot be told from the rest.']
        : [];
      const input = raw === null ? absent : [rawEncoding === 'hex' ? `X'${raw.toUpperCase()}'` : raw];
      const lines = [`${place}${position ? ` (${position})` : ''} failed to ${phase}${when}:`, cause, ...input];
      yield `${printable(lines.join('\n')).replaceAll('\n', '\n  ')}\n`;
    }
    yield `${count} rejected record${count === 1 ? '' : 's'}.\n`;
    if (isMasked) yield 'Sensitive fields are masked. An administrator can see them with --reveal REASON.\n';
  },
};

export interface RejectsOptions extends StateOptions, RejectChoice {
  readonly format?: keyof typeof formats | 'raw';
  readonly output?: string;
}

export async function outputRejects(client: JobClient, instanceId: number, options: RejectsOptions): Promise<void> {
  const { step, reveal, output } = options;
  const implied = (['csv', 'jsonl', 'json'] as const).find((ending) => output?.toLowerCase().endsWith(`.${ending}`));
  const format = options.json ? 'json' : (options.format ?? implied ?? 'text');
  const pieces: AsyncIterable<string | Uint8Array> =
    format === 'raw'
      ? await begun(client.rejectFile(instanceId, { step, reveal }))
      : formats[format](await begun(client.rejects(instanceId, { step, reveal })));
  if (output === undefined) return printAll(pieces);
  const file = createWriteStream(output, reveal === undefined ? {} : { mode: 0o600 });
  await pipeline(pieces, file).catch((error: Error) => {
    throw 'syscall' in error ? new FileError(cliMessages.cannotWrite(output, error.message)) : error;
  });
}

/** A refusal comes before anything is printed, and before the output file is emptied. */
async function begun<Item>(items: AsyncIterable<Item>): Promise<AsyncIterable<Item>> {
  const rest = items[Symbol.asyncIterator]();
  const first = await rest.next();
  return (async function* () {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => rest };
  })();
}
