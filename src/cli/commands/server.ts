import type { Command } from 'commander';

/** Those of Liberty's `server` command. */
export const ServerExit = {
  ok: 0,
  nothingToDo: 1,
  noSuchServer: 2,
  badArgument: 20,
  stopFailed: 21,
  startFailed: 22,
  failed: 24,
} as const;

export interface StartOptions {
  readonly clean?: boolean;
}

export interface StatusOptions {
  readonly json?: boolean;
}

export function addServerCommand(program: Command): void {
  const server = program.command('server').description('make, start and stop batch servers, in $WLP_USER_DIR/servers');
  const command = (name: string, description: string) =>
    server.command(name).description(description).argument('[name]', "the server's name", 'defaultServer');
  const starting = (name: string, description: string) =>
    command(name, description)
      .argument('[variables...]', 'after --, variables of server.xml as --name=value')
      .option('--clean', 'copy and load every application afresh');
  const control = () => import('./server-control.js');

  command('create', 'make a server, and print how to sign in to it').action(async (name: string) => {
    await (await control()).withServer(name, (await import('./server-create.js')).createServer, { mustExist: false });
  });
  starting('run', 'run a server in the foreground').action(
    async (name: string, variables: string[], options: StartOptions) => {
      const { runServer } = await import('./server-run.js');
      await (await control()).withServer(name, (folders) => runServer(folders, variables, options));
    },
  );
  starting('start', 'start a server in the background, and return when it is ready').action(
    async (name: string, variables: string[], options: StartOptions) => {
      const { withServer, startServer } = await control();
      await withServer(name, (folders) => startServer(folders, variables, options));
    },
  );
  command('stop', "stop a server's jobs at a checkpoint, and then the server")
    .option('--force', 'kill its jobs instead of waiting for them')
    .option('--timeout <time>', 'how long to wait: seconds, or a time such as 2m', '300')
    .action(async (name: string, options: { force?: boolean; timeout: string }) => {
      const { withServer, stopServer } = await control();
      await withServer(name, (folders) => stopServer(folders, options));
    });
  server
    .command('hash-password')
    .description('read a password from standard input, and print its hash for a basicRegistry')
    .action(async () => (await import('./server-hash-password.js')).printPasswordHash());
  command('status', 'say whether a server is running')
    .option('--json', 'print one JSON document')
    .action(async (name: string, options: StatusOptions) => {
      const { withServer, showStatus } = await control();
      await withServer(name, (folders) => showStatus(folders, options), options);
    });
  server
    .command('list')
    .description('list the servers, and say which are running')
    .option('--json', 'print one JSON document')
    .action(async (options: StatusOptions) => (await control()).listServers(options));
}
