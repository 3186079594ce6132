import { randomBytes } from 'node:crypto';
import type { Settings } from '../../job/settings.js';
import { wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { MessageId } from '../../messages/message.js';
import { checkDestination } from '../../messaging/mq/jms-message.js';
import { ID_LENGTH } from '../../messaging/mq/limits.js';
import { openMqBroker } from '../../messaging/mq/open-mq-broker.js';
import type { MqSettings } from '../../messaging/mq/settings.js';
import { gridErrorReply } from '../../server/wsgrid/protocol.js';
import { type Output, warn } from '../compute-grid/output.js';
import { ProtocolError, type Transport } from './transport.js';

/** As IBM's does, it connects in bindings mode unless it is given a host. */
function queueManagerOf(settings: Settings): MqSettings {
  const text = (name: string) => settings.optional(`queue-manager-${name}`);
  const host = text('host');
  const port = settings.integer('queue-manager-port', 1);
  return {
    queueManager: text('name'),
    transportType: (host ?? port ?? text('channel') ?? text('cipher')) === undefined ? 'BINDINGS' : 'CLIENT',
    host,
    port,
    channel: text('channel'),
    user: text('userid'),
    password: text('password'),
    sslCipherSuite: text('cipher'),
    sslPeerName: text('peer-name'),
    keyRepository: text('key-repository'),
  };
}

function parse(body: string): { readonly tag?: unknown } {
  try {
    return Object(JSON.parse(body));
  } catch {
    throw new ProtocolError();
  }
}

/** Many WSGrids share the two queues. Each takes only the replies with its own correlation id. */
export async function openMqTransport(settings: Settings, output: Output): Promise<Transport> {
  const [inputQueue, outputQueue] = [
    settings.required('scheduler-input-queue'),
    settings.required('scheduler-output-queue'),
  ];
  checkDestination({ queue: inputQueue });
  const submitter = settings.optional('submitter-userid');
  const correlationId = `ID:${randomBytes(ID_LENGTH).toString('hex')}`;
  const broker = openMqBroker({ ...queueManagerOf(settings), report: (message) => warn(output, message) });
  try {
    const receiver = await broker.receiver({ queue: outputQueue, selector: `JMSCorrelationID = '${correlationId}'` });
    return {
      async exchange(request, timeoutMs, signal) {
        const body = JSON.stringify({ ...request, submitter });
        // A request that outlived its sender would start a job that nobody waits for.
        await broker.send(inputQueue, { body, properties: {}, correlationId, expiresInMs: timeoutMs });
        const waiting = new AbortController();
        const end = () => waiting.abort();
        const timer = setTimeout(end, signal.aborted ? 0 : timeoutMs);
        signal.addEventListener('abort', end);
        try {
          for (;;) {
            const delivery = await receiver.next(waiting.signal);
            if (!delivery) throw new BatchError(wsgridMessages.noAnswer(outputQueue, Math.round(timeoutMs / 1000)));
            await delivery.acknowledge();
            const reply = parse(delivery.body);
            // An earlier request that was sent twice has two replies.
            if ((reply.tag ?? request.tag) !== request.tag) continue;
            const error = gridErrorReply.safeParse(reply).data?.error;
            if (!error) return reply;
            throw new (error.retry ? BatchError : InvalidInputError)({
              id: error.id as MessageId,
              text: error.message,
            });
          }
        } finally {
          clearTimeout(timer);
          signal.removeEventListener('abort', end);
        }
      },
      close: () => broker.close(),
    };
  } catch (error) {
    await broker.close();
    throw error;
  }
}
