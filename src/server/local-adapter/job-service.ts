// The service zbatch.job, whose request and reply are the records of native/client/copybooks/ZBTJOB.cpy.
import { join } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import type { Properties } from '../../job/context.js';
import { isRunning, returnCode } from '../../job/status.js';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Item } from '../../records/copybook/model.js';
import type { RecordFormat } from '../../records/record-format.js';
import { packageFolder } from '../own-package.js';
import { submitAsLiberty } from '../rest/liberty/control-routes.js';
import { awaitEnd, type Client } from './client.js';

const COPYBOOK = join(packageFolder, 'native/client/copybooks/ZBTJOB.cpy');
const EXIT_STATUS_BYTES = 128;
const HIGHEST_RETURN_CODE = 4095;

interface JobRequest {
  readonly 'ZBT-ACTION': string;
  readonly 'ZBT-WAIT-FOR-END': string;
  readonly 'ZBT-APPLICATION': string;
  readonly 'ZBT-JOB': string;
  readonly 'ZBT-SUBMIT-KEY': string;
  readonly 'ZBT-TARGET-INSTANCE': number;
  readonly 'ZBT-PARAMETER': readonly { readonly 'ZBT-NAME': string; readonly 'ZBT-TEXT': string }[];
}

interface Formats {
  readonly request: RecordFormat<JobRequest>;
  readonly requestFields: readonly Item[];
  readonly reply: RecordFormat<object>;
}

const formatsByCodepage = new Map<string, Formats>();

/** The elementary items, with one for each entry of a table. */
const fieldsOf = (item: Item, shift = 0): Item[] =>
  Array.from({ length: item.occurs?.max ?? 1 }, (_, entry) => shift + entry * item.size).flatMap((here) =>
    item.type ? { ...item, offset: item.offset + here } : item.areas.flat().flatMap((each) => fieldsOf(each, here)),
  );

async function formatsIn(codepage: string): Promise<Formats> {
  const { planFor, recordFormat } = await import('../../records/record-format.js');
  const request = { copybook: COPYBOOK, codepage, record: 'ZBT-JOB-REQUEST' };
  const found = formatsByCodepage.get(codepage) ?? {
    request: recordFormat<JobRequest>(request),
    requestFields: fieldsOf(planFor(request).root),
    reply: recordFormat<object>({ copybook: COPYBOOK, codepage, record: 'ZBT-JOB-REPLY' }),
  };
  formatsByCodepage.set(codepage, found);
  return found;
}

const bad = (fault: string) => new InvalidInputError(adapterMessages.badJobRequest(fault));

/** As COBOL's MOVE would leave it. A C string ends at its null, whatever follows, and a number may never have been set. */
function tidied({ request: { codePage }, requestFields }: Formats, bytes: Buffer): Buffer {
  const copy = Buffer.from(bytes);
  for (const { offset, size, type } of requestFields) {
    const field = copy.subarray(offset, offset + size);
    if (field.includes(0)) field.fill(codePage.space, field.indexOf(0));
    if (type?.kind === 'zoned' && field.every((byte) => byte === codePage.space)) field.fill(codePage.encode('0'));
  }
  return copy;
}

function decode(formats: Formats, bytes: Buffer): JobRequest {
  const { length } = formats.request;
  if (bytes.length !== length) throw bad(`it has ${bytes.length} bytes, and not ${length}.`);
  try {
    return formats.request.decode(tidied(formats, bytes));
  } catch (error) {
    throw bad(errorMessage(error));
  }
}

function parametersOf(request: JobRequest): Properties {
  const given = new Map<string, string>();
  for (const [index, { 'ZBT-NAME': name, 'ZBT-TEXT': text }] of request['ZBT-PARAMETER'].entries()) {
    if (name === '' && text !== '') throw bad(`ZBT-PARAMETER (${index + 1}) has a text and no name.`);
    if ((given.get(name) ?? text) !== text) throw bad(`the parameter ${name} has two values.`);
    if (name !== '') given.set(name, text);
  }
  return Object.fromEntries(given);
}

/** Gives the id of the execution that the reply is about. */
async function act({ server, service, origin }: Client, request: JobRequest): Promise<number> {
  const target = { instanceId: request['ZBT-TARGET-INSTANCE'] };
  const parameters = parametersOf(request);
  switch (request['ZBT-ACTION']) {
    case 'SUBMIT': {
      const job = { applicationName: request['ZBT-APPLICATION'], jobXMLName: request['ZBT-JOB'] };
      if (!job.applicationName || !job.jobXMLName) throw bad('SUBMIT needs ZBT-APPLICATION and ZBT-JOB.');
      const more = { idempotencyKey: request['ZBT-SUBMIT-KEY'] || undefined, incidental: origin };
      return (await submitAsLiberty(server, service, { ...job, jobParameters: parameters }, more)).executionId;
    }
    case 'RESTART':
      return (await service.restart(target, { parameters: { ...parameters, ...origin }, keepParameters: true }))
        .executionId;
    case 'STOP':
      return (await service.control(target, 'stop')).executionId;
    case 'STATUS':
      return (await service.newestExecution(target.instanceId)).executionId;
    default:
      throw bad(`ZBT-ACTION is "${request['ZBT-ACTION']}", and not SUBMIT, RESTART, STOP or STATUS.`);
  }
}

export async function jobService(client: Client, bytes: Buffer): Promise<Buffer> {
  const { link, service } = client;
  const format = await formatsIn(link.codepage);
  const request = decode(format, bytes);
  const waits = request['ZBT-WAIT-FOR-END'];
  if (!['Y', 'N', ''].includes(waits)) throw bad(`ZBT-WAIT-FOR-END is "${waits}", and not Y or N.`);

  const executionId = await act(client, request);
  if (waits === 'Y') await awaitEnd(client, executionId);
  const { instanceId, batchStatus, exitStatus } = await service.execution(executionId);
  const fitted = link.decode(link.encode(exitStatus ?? '').subarray(0, EXIT_STATUS_BYTES)).replace(/\ufffd$/, '');
  return format.reply.encode({
    'ZBT-INSTANCE-ID': instanceId,
    'ZBT-EXECUTION-ID': executionId,
    'ZBT-BATCH-STATUS': batchStatus,
    // A job that still runs must not read as one that has succeeded.
    'ZBT-JOB-CODE': isRunning(batchStatus)
      ? HIGHEST_RETURN_CODE
      : Math.min(returnCode(batchStatus, exitStatus), HIGHEST_RETURN_CODE),
    'ZBT-EXIT-STATUS': fitted,
  });
}
