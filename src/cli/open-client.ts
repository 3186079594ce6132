import { existsSync } from 'node:fs';
import { cliMessages } from '../messages/catalogue/cli.js';
import { formatMessage } from '../messages/message.js';
import { printable } from '../messages/printable.js';
import { makeHome, repositoryFile } from '../server/home.js';
import type { LocalSetup } from '../server/local-runtime.js';
import type { JobClient } from './job-client.js';
import type { StateOptions } from './options.js';

/** Lends a client to `use`. Only a command that starts jobs gives a `setup`, and only such a one creates the home. */
export async function withClient<Result>(
  options: StateOptions,
  use: (client: JobClient) => Promise<Result>,
  setup?: LocalSetup,
): Promise<Result> {
  const client = await openClient(options, setup);
  try {
    return await use(client);
  } finally {
    await client.close();
  }
}

async function openClient(options: StateOptions, setup: LocalSetup | undefined): Promise<JobClient> {
  const { server, home, repository } = options;
  if (server !== undefined) return (await import('./remote/remote-client.js')).openRemoteClient(server, options);
  const { openLocalClient } = await import('./local-client.js');
  if (repository !== undefined && (!setup || options.needsRepository))
    await (await import('./require-repository.js')).requireRepository(repository);
  if (setup && !setup.logFolder) makeHome({ home });
  const isEmpty = !setup && repository === undefined && !existsSync(repositoryFile({ home }));
  // On a server's machine, "No jobs." alone would pass for a quiet night.
  if (isEmpty) console.error(printable(formatMessage(cliMessages.noRepository(repositoryFile({ home })))));
  return openLocalClient({ home, repository: isEmpty ? 'sqlite::memory:' : repository, ...setup });
}
