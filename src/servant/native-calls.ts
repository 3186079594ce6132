// A servant's part in the local adapter: it runs an application's services, and passes on its calls to hosted ones.
import { mkdirSync } from 'node:fs';
import { describeFailure } from '../engine/failure.js';
import type { CallHosted, ServiceAnswer } from '../job/services.js';
import { adapterMessages, nativeMessages } from '../messages/catalogue/local-adapter.js';
import { BadRecordError, BatchError, InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { codePage } from '../records/code-pages.js';
import { MAX_DATA_BYTES } from '../zos/local-adapter.js';
import { report, serverLogger } from './controller-link.js';
import { loadApplication } from './load-application.js';
import type { HostedAnswer, ServiceOrder, ServiceResult } from './protocol.js';

const DEFAULT_TIMEOUT_MS = 60_000;

const base64Of = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');

function bytesOf(answer: ServiceAnswer, codepage: string): Uint8Array {
  const bytes = typeof answer === 'string' ? codePage(codepage).encode(answer) : (answer ?? Buffer.alloc(0));
  if (!(bytes instanceof Uint8Array))
    throw new BatchError(adapterMessages.badAnswer(`a value of type ${typeof bytes}`));
  if (bytes.length > MAX_DATA_BYTES) throw new BatchError(nativeMessages.tooBig());
  return bytes;
}

async function resultOf({
  appFolder,
  workFolder,
  service: name,
  request,
  context,
}: ServiceOrder): Promise<ServiceResult> {
  mkdirSync(workFolder, { recursive: true });
  process.chdir(workFolder);
  const { services = {} } = await loadApplication(appFolder);
  const service = Object.hasOwn(services, name) ? services[name] : undefined;
  if (!service) return { hint: didYouMean(name, Object.keys(services)) };
  const answer = await service(Buffer.from(request, 'base64'), { ...context, log: serverLogger });
  return { response: base64Of(bytesOf(answer, context.codepage)) };
}

export async function serve(order: ServiceOrder, flushOutput: () => void): Promise<void> {
  const result = await resultOf(order).catch((error) => ({ failure: describeFailure(error) }));
  flushOutput();
  report({ type: 'served', result });
}

const calls = new Map<number, (answer: HostedAnswer) => void>();
let callCount = 0;

export const callHosted: CallHosted = async (name, request, { timeoutMs = DEFAULT_TIMEOUT_MS } = {}) => {
  const isValid = /^[^/]+\/./.test(name) && request instanceof Uint8Array && timeoutMs >= 1 && timeoutMs < 2 ** 31;
  if (!isValid) throw new InvalidInputError(adapterMessages.badHostedCall());
  if (request.length > MAX_DATA_BYTES) throw new BatchError(nativeMessages.tooBig());
  const answer = await new Promise<HostedAnswer>((resolve) => {
    calls.set(++callCount, resolve);
    report({ type: 'call-hosted', id: callCount, call: { name, request: base64Of(request), timeoutMs } });
  });
  if ('response' in answer) return Buffer.from(answer.response, 'base64');
  // Only a host's own refusal can be a record's fault, and so be skipped.
  throw new (answer.fault.id === adapterMessages.hostRefused.id ? BadRecordError : BatchError)(answer.fault);
};

export function hostAnswered(id: number, answer: HostedAnswer): void {
  calls.get(id)?.(answer);
  calls.delete(id);
}
