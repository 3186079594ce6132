import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { exitStatusOf, returnCodeFor } from '../compute-grid/exit-status.js';
import { fail, type Output } from '../compute-grid/output.js';
import { reachScheduler, rootsOf } from '../compute-grid/reach-scheduler.js';
import { accessFor } from '../remote/access.js';
import type { ServerApi } from '../remote/server-api.js';
import type { Command } from './command.js';
import { jobCommands } from './job-commands.js';
import { COMMON_OPTIONS, OPTIONS, type OptionName, Options } from './options.js';
import { recurringCommands } from './recurring-commands.js';
import { submitCommands } from './submit-commands.js';

const COMMANDS: Readonly<Record<string, Command>> = {
  ...submitCommands,
  ...jobCommands,
  ...recurringCommands,
  help: { summary: 'Show this list', options: [], run: ({ output }) => output.print(help()) },
};

/** Gives the exit status. */
export async function lrcmd(args: readonly string[], output: Output): Promise<number> {
  let isDebug = false;
  try {
    const options = new Options(args.length === 0 || /^--?h(elp)?$/.test(args[0] ?? '') ? ['-cmd=help'] : args);
    isDebug = options.has('debug');
    let connected: Promise<ServerApi> | undefined;
    await commandFor(options).run({ options, output, connect: () => (connected ??= connect(options)) });
    return 0;
  } catch (error) {
    fail(output, error);
    if (isDebug && error instanceof Error) output.note(error.stack ?? '');
    return exitStatusOf(returnCodeFor(error));
  }
}

function commandFor(options: Options): Command {
  const written = options.required('cmd', 'lrcmd');
  const [name, command] = Object.entries(COMMANDS).find(([own]) => own.toLowerCase() === written.toLowerCase()) ?? [];
  if (!name || !command)
    throw new InvalidInputError(
      lrcmdMessages.unknown(`command ${written}`, didYouMean(written, Object.keys(COMMANDS))),
    );
  const stray = options.names.find((given) => !['cmd', ...COMMON_OPTIONS, ...command.options].includes(given));
  if (stray) throw new InvalidInputError(lrcmdMessages.notTaken(name, `-${stray}`));
  const [substituted] = Object.keys(options.substitutions);
  if (substituted !== undefined && !command.takesSubstitutions)
    throw new InvalidInputError(lrcmdMessages.notTaken(name, `a value for ${substituted}`));
  return command;
}

async function connect(options: Options): Promise<ServerApi> {
  const [host, port, user, password, tokenFile, ca] = (
    ['host', 'port', 'userid', 'password', 'tokenFile', 'ca'] as const
  ).map((name) => options.text(name));
  const roots = rootsOf({ host, port }, { host: '-host', port: '-port' });
  return reachScheduler(roots, await accessFor({ user, password, tokenFile, ca }));
}

function help(): string {
  const forms = (names: readonly OptionName[]) =>
    names.map((name) => `-${name}${OPTIONS[name] && '='}${OPTIONS[name]}`);
  const commands = Object.entries(COMMANDS).map(([name, { summary, options, takesSubstitutions }]) => {
    const form = [`-cmd=${name}`, ...forms(options), ...(takesSubstitutions ? ['name=value...'] : [])];
    return `  ${form.join(' ')}\n      ${summary}\n`;
  });
  return `Usage: lrcmd -cmd=COMMAND [options]\n\n${commands.join('')}\nFor all: ${forms(COMMON_OPTIONS).join(' ')}\n`;
}
