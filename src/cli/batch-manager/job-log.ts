import { createWriteStream } from 'node:fs';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { batchManagerLines } from '../../messages/catalogue/clients.js';
import { FileError } from '../../messages/errors.js';
import { printAll } from '../output.js';
import { bodyOf } from '../remote/http.js';
import { type Arguments, badValue } from './arguments.js';
import { BatchApi, chosenJob, type JobPath } from './batch-api.js';
import { say } from './report.js';
import { type Answer, BATCH_ROOT } from './targets.js';

export const logPath = (job: JobPath): string => `${BATCH_ROOT}${job}/joblogs`;

/** The body is read afterwards: a log that breaks off half printed must not start again from another server. */
const openLog = (api: BatchApi, job: JobPath, type: string) =>
  api.targets.request(`${logPath(job)}?type=${type}&permitRedirect=true`, {}, async (answer) => answer);

export async function printLog(api: BatchApi, job: JobPath): Promise<void> {
  const { url, response } = await openLog(api, job, 'text');
  await printAll(bodyOf(url, response));
}

export async function getJobLog(args: Arguments): Promise<void> {
  const [job, type = 'text', outputFile] = [chosenJob(args), args.text('type'), args.text('outputFile')];
  if (type !== 'text' && type !== 'zip') throw badValue('type', type, '[text, zip]');
  const api = await BatchApi.open(args);
  if (type === 'text' && outputFile === undefined) return printLog(api, job);

  const answer = await openLog(api, job, type);
  const file = resolve(outputFile ?? zipNameOf(answer));
  await pipeline(bodyOf(answer.url, answer.response), createWriteStream(file)).catch((error: Error) => {
    answer.response.destroy();
    throw 'syscall' in error ? new FileError(cliMessages.cannotWrite(file, error.message)) : error;
  });
  say(batchManagerLines.logWritten(file));
}

/** The server may choose the name of a zip file in this folder, and nothing else. */
function zipNameOf({ response }: Answer): string {
  return /filename="([^"/\\]+\.zip)"/.exec(response.headers['content-disposition'] ?? '')?.[1] ?? 'joblogs.zip';
}
