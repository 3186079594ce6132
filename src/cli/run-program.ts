import { CommanderError } from 'commander';
import { describeFailure } from '../engine/failure.js';
import { cliMessages } from '../messages/catalogue/cli.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { printable, printJson } from './output.js';
import { program } from './program.js';

/** Lets `zbatch --home DIR jobs` mean `zbatch jobs --home DIR`. */
function commandFirst(args: readonly string[]): readonly string[] {
  let at = 0;
  while (/^--(home|repository|server|user|token-file|ca|json)\b/.test(args[at] ?? ''))
    at += /=|--json/.test(args[at] ?? '') ? 1 : 2;
  const hasSubcommand = program.commands.some((command) => command.name() === args[at] && command.commands.length > 0);
  const end = at + (hasSubcommand ? 2 : 1);
  return [...args.slice(at, end), ...args.slice(0, at), ...args.slice(end)];
}

function fail(thrown: unknown, wantsJson: boolean): number {
  const isUsage = thrown instanceof CommanderError;
  if (isUsage && thrown.exitCode === 0) return 0;
  if (thrown instanceof Error && 'code' in thrown && thrown.code === 'EPIPE') return 0;

  const error = isUsage ? new InvalidInputError(cliMessages.usage(thrown.message)) : thrown;
  const { message, detail } = describeFailure(error);
  if (!isUsage) console.error(printable(detail));
  if (wantsJson) printJson({ error: { id: error instanceof BatchError ? error.id : null, message } });
  return error instanceof InvalidInputError ? 2 : 1;
}

// A closed pipe or terminal must not take a running job's controller with it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const args = commandFirst(process.argv.slice(2));
try {
  await program.parseAsync(args, { from: 'user' });
} catch (error) {
  process.exitCode = fail(error, args.includes('--json'));
}
