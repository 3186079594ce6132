import { actionsOf } from '../batch-manager/options.js';
import { perform } from '../batch-manager/perform.js';
import type { Client } from './client.js';
import { ClientTerminal } from './client-terminal.js';
import { readCommand } from './command-entries.js';
import { LocalApi } from './local-api.js';

/** Runs what was typed after `batchManagerZos`. */
export async function runCommand(client: Client, data: Buffer): Promise<void> {
  const command = readCommand(data);
  const [first, ...words] = command?.words ?? [];
  const action = actionsOf('batchManagerZos').find((known) => known === first);
  if (!command || !action) throw client.link.refuse();

  const terminal = new ClientTerminal(client.link, command.files);
  const performed = perform(action, words, terminal, async (args) => {
    terminal.keepAlive(args.duration('httpTimeout_s'));
    return new LocalApi(client, terminal, args);
  });
  const gone = new Promise<number>((resolve) => client.link.closed.addEventListener('abort', () => resolve(0)));
  await terminal.exit(await Promise.race([performed, terminal.interrupted, gone]));
}
