import { type Command, InvalidArgumentError } from 'commander';
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { formatMessage } from '../../messages/message.js';
import type { Definitions } from '../../messaging/mq/emulator/queue-manager.js';
import { homeFolder } from '../../server/home.js';
import { wholeNumber } from '../options.js';
import { printJson } from '../output.js';

interface Options extends Omit<Definitions, 'name' | 'queues'> {
  readonly home?: string;
  readonly port: number;
  readonly queue?: string[];
  readonly json?: boolean;
}

const upTo = (limit: number) => (text: string) => {
  if (wholeNumber(text) > limit) throw new InvalidArgumentError(`It must be at most ${limit}.`);
  return Number(text);
};

export function addQueueManagerCommand(program: Command): void {
  program
    .command('queue-manager')
    .description('emulate IBM MQ on this machine, for development and tests')
    .command('run')
    .description('run an emulated queue manager, on loopback only, until it is interrupted')
    .argument('<name>', 'the name of the queue manager')
    .option('--home <dir>', 'where its messages are kept (default: $ZBATCH_HOME, or .zbatch)')
    .option('--port <n>', 'the port for client mode, or 0 for any that is free', upTo(65_535), 1414)
    .option('--queue <names...>', 'define only these queues (default: any, on first use)')
    .option('--max-message-length <bytes>', 'MAXMSGL of every queue', upTo(100 * 2 ** 20), 4 * 2 ** 20)
    .option('--max-depth <n>', 'MAXDEPTH of every queue', upTo(999_999_999), 5000)
    .option('--backout-threshold <n>', 'BOTHRESH of every queue', upTo(999_999_999))
    .option('--backout-queue <name>', 'BOQNAME of every queue')
    .option('--channel <name>', 'accept only this channel')
    .option('--user <name>', 'accept only this user')
    .option('--password <text>', "that user's password")
    .option('--cipher <spec>', 'require clients to ask for this cipher; nothing is encrypted')
    .option('--peer-name <name>', "the distinguished name that a client's peer name must equal")
    .option('--json', 'print one JSON document')
    .action(run);
}

async function run(name: string, { home, port, queue = [], json, ...definitions }: Options): Promise<void> {
  const { startQueueManager } = await import('../../messaging/mq/emulator/start-queue-manager.js');
  const { stop, ...running } = await startQueueManager(homeFolder({ home }), port, {
    name,
    queues: queue,
    ...definitions,
  });
  const interrupted = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  if (json) printJson({ name, ...running });
  else {
    console.log(formatMessage(messagingMessages.queueManagerReady(name, running.port)));
    for (const [variable, value] of Object.entries(running.environment)) {
      console.log(`export ${variable}='${value.replaceAll("'", `'\\''`)}'`);
    }
  }
  await interrupted;
  await stop();
}
