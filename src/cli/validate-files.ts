import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { checkJob } from '../job/check-job.js';
import { checkRefs, type KnownNames } from '../job/check-refs.js';
import { type Diagnostic, diagnostic, formatDiagnostic, inDocumentOrder, isError } from '../job/diagnostic.js';
import { MAX_JOB_FILE_BYTES } from '../job/jsl/read-jsl.js';
import { readJobXml } from '../job/read-job-xml.js';
import { topJobOf } from '../job/xjcl/parallel.js';
import { readXml } from '../job/xml/read-xml.js';
import { cliMessages } from '../messages/catalogue/cli.js';
import { xmlMessages } from '../messages/catalogue/job.js';
import { InvalidInputError, messageOf } from '../messages/errors.js';
import { jobInFile } from '../operator/job-files.js';
import { namesFor } from '../operator/load-job.js';
import { isJobModule } from '../repository/instances.js';
import { inspectApplication } from '../server/inspect.js';

export interface ValidateOptions {
  readonly app?: string;
  readonly json?: boolean;
}

const ZIP_MARK = Buffer.from('PK\x03\x04');

interface Report {
  readonly file: string;
  readonly valid: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

/** Prints what is wrong with each file, and returns whether all of them can run. */
export async function validateFiles(files: readonly string[], { app, json }: ValidateOptions): Promise<boolean> {
  const known = app === undefined ? undefined : await inspectApplication(app);
  const reports: Report[] = [];
  for (const file of files) {
    const diagnostics = await (isJobModule(file) ? checkModule(file, app) : checkXml(file, known));
    reports.push({ file, valid: !diagnostics.some(isError), diagnostics });
  }
  const valid = reports.every((report) => report.valid);
  console.log(
    json ? JSON.stringify({ valid, files: reports.map(toJson) }, null, 2) : reports.flatMap(toLines).join('\n'),
  );
  return valid;
}

async function checkXml(file: string, known: KnownNames | undefined): Promise<Diagnostic[]> {
  let bytes: Buffer;
  try {
    // One byte past the limit is enough to refuse a file of any size.
    bytes = await buffer(createReadStream(file, { end: MAX_JOB_FILE_BYTES }));
  } catch (error) {
    return [diagnostic(xmlMessages.unreadable(file, error as NodeJS.ErrnoException), undefined)];
  }
  if (bytes.subarray(0, ZIP_MARK.length).equals(ZIP_MARK))
    return [diagnostic(cliMessages.archiveNotChecked(file), undefined)];
  const { draft, diagnostics, xjcl } = readJobXml(bytes, file);
  if (!draft && readXml(bytes, file).root?.name === 'server') {
    const { readConfig } = await import('../server/config/read-config.js');
    return [...readConfig(file).diagnostics];
  }
  if (!draft) return diagnostics;
  const { model, faults } = xjcl ? topJobOf(draft, xjcl) : { model: draft, faults: [] };
  return inDocumentOrder([...diagnostics, ...faults, ...(known ? checkRefs(model, known) : [])]);
}

/** Only a servant can load a job that is code. */
async function checkModule(file: string, app: string | undefined): Promise<Diagnostic[]> {
  try {
    const application = await inspectApplication(app ?? jobInFile(resolve(file)).appFolder, file);
    const job = application.moduleJob;
    if (!job) return [];
    const known = app === undefined ? undefined : namesFor(job, application);
    return [...checkJob(job.model), ...(known ? checkRefs(job.model, known) : [])];
  } catch (error) {
    if (error instanceof InvalidInputError) return [{ severity: 'error', message: messageOf(error) }];
    throw error;
  }
}

function toLines({ file, valid, diagnostics }: Report): string[] {
  const counts = (['error', 'warning'] as const).flatMap((kind) => {
    const count = diagnostics.filter(({ severity, message }) => severity === kind && !message.id.endsWith('I')).length;
    return count === 0 ? [] : `${count} ${kind}${count === 1 ? '' : 's'}`;
  });
  return [...diagnostics.map(formatDiagnostic), `${file}: ${[...(valid ? ['valid'] : []), ...counts].join(', ')}`];
}

function toJson({ file, valid, diagnostics }: Report) {
  const plain = diagnostics.map(({ severity, message, location }) => ({
    severity,
    id: message.id,
    ...(location && resolve(location.file) !== resolve(file) && { file: location.file }),
    line: location?.line ?? null,
    column: location?.column ?? null,
    message: message.text,
  }));
  return { file, valid, diagnostics: plain };
}
