import { type Command, InvalidArgumentError } from 'commander';
import { wholeNumber } from '../options.js';

const HIGHEST_PORT = 65_535;

interface ConsoleOptions {
  readonly home?: string;
  readonly repository?: string;
  readonly app?: readonly string[];
  readonly port?: number;
  readonly open: boolean;
}

function portNumber(text: string): number {
  const port = wholeNumber(text);
  if (port > HIGHEST_PORT) throw new InvalidArgumentError(`It must be at most ${HIGHEST_PORT}.`);
  return port;
}

export function addConsoleCommand(program: Command): void {
  program
    .command('console')
    .summary('open the job console in a browser')
    .description(
      "Serve the job console for this machine's jobs, to you alone, until Ctrl-C. A server has its own, at /.",
    )
    .option('--home <dir>', 'where the repository and logs are (default: $ZBATCH_HOME, or .zbatch)')
    .option('--repository <url>', "a repository to use instead of the home's own")
    .option(
      '--app <dir>',
      'an application whose jobs can be submitted; repeat for more',
      (folder: string, earlier: readonly string[] = []) => [...earlier, folder],
    )
    .option('--port <n>', 'the port on loopback (default: any that is free)', portNumber)
    .option('--no-open', 'only print the link')
    .action(serve);
}

async function serve({ home, repository, app = [], port = 0, open }: ConsoleOptions): Promise<void> {
  const { openLocalConsole } = await import('../../server/console/local-console.js');
  const onLink = (link: string) => console.log(`Signed in. For another browser, or to sign in again:\n  ${link}`);
  const served = await openLocalConsole({ home, repository, applications: app, port, onLink });
  const stopped = new Promise<void>((resolve) => {
    let isStopping = false;
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        // Only a person insists. A service manager or a closing terminal can send its signal twice.
        if (isStopping && signal === 'SIGINT') served.killJobs();
        isStopping = true;
        resolve();
      });
    }
  });
  console.log(`The console is at this link, which works once. Ctrl-C ends it.\n  ${served.link}`);
  if (open) (await import('../open-browser.js')).openBrowser(served.link);

  await stopped;
  if (served.executionIds().length > 0)
    console.error('Stopping its jobs at their next checkpoints. Press Ctrl-C again to end them at once.');
  await served.close();
}
