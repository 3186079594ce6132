// The service zbatch.job, whose request and reply are the records of native/client/copybooks/ZBTJOB.cpy.
import { join } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import { isRunning, returnCode } from '../../job/status.js';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import { InvalidInputError } from '../../messages/errors.js';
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

const formats = new Map<string, { request: RecordFormat<JobRequest>; reply: RecordFormat<object> }>();

async function formatsIn(codepage: string) {
  const { recordFormat } = await import('../../records/record-format.js');
  const found = formats.get(codepage) ?? {
    request: recordFormat<JobRequest>({ copybook: COPYBOOK, codepage, record: 'ZBT-JOB-REQUEST' }),
    reply: recordFormat<object>({ copybook: COPYBOOK, codepage, record: 'ZBT-JOB-REPLY' }),
  };
  formats.set(codepage, found);
  return found;
}

const bad = (fault: string) => new InvalidInputError(adapterMessages.badJobRequest(fault));

function decode(format: RecordFormat<JobRequest>, bytes: Buffer): JobRequest {
  if (bytes.length !== format.length) throw bad(`it has ${bytes.length} bytes, and not ${format.length}.`);
  try {
    // A C program leaves nulls where COBOL has blanks.
    return format.decode(Buffer.from(bytes.map((byte) => byte || format.codePage.space)));
  } catch (error) {
    throw bad(errorMessage(error));
  }
}

/** Gives the id of the execution that the reply is about. */
async function act({ server, service, origin }: Client, request: JobRequest): Promise<number> {
  const target = { instanceId: request['ZBT-TARGET-INSTANCE'] };
  const used = request['ZBT-PARAMETER'].filter((each) => each['ZBT-NAME'] !== '' || each['ZBT-TEXT'] !== '');
  const parameters = Object.fromEntries(used.map((each) => [each['ZBT-NAME'], each['ZBT-TEXT']]));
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
  const request = decode(format.request, bytes);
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
