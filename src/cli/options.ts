// Arguments and options that several commands share.

import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import type { ClientParameters } from './job-client.js';

export interface StateOptions {
  readonly home?: string;
  readonly repository?: string;
  readonly json?: boolean;
}

export interface JobOptions extends StateOptions {
  readonly parameter?: Readonly<Record<string, string>>;
  readonly secret?: Readonly<Record<string, string>>;
  readonly returnCode?: boolean;
  readonly quiet?: boolean;
  readonly inspect?: number | true;
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function addParameter(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('It must be name=value.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

/** Other users can see a command's arguments, but not its environment. */
function addSecret(text: string, earlier?: Readonly<Record<string, string>>): Record<string, string> {
  if (text.includes('=')) return addParameter(text, earlier);
  const value = process.env[text];
  if (value === undefined)
    throw new InvalidArgumentError('It has no value, and no environment variable has that name.');
  return { ...earlier, [text]: value };
}

export function parametersOf({ parameter, secret = {} }: JobOptions): ClientParameters {
  return { parameters: { ...parameter, ...secret }, secretNames: Object.keys(secret) };
}

export const instanceArgument = (): Argument =>
  new Argument('<instance>', 'the job instance id, as "zbatch jobs" lists it').argParser(wholeNumber);

/** Where the jobs are, and how to print. */
export function withStateOptions(command: Command): Command {
  return command
    .option('--home <dir>', 'where the repository and logs are (default: $ZBATCH_HOME, or .zbatch)')
    .option('--repository <url>', "a repository to use instead of the home's own")
    .option('--json', 'print one JSON document, and nothing else, on standard output');
}

/** For a command that runs a job to its end. */
export function withJobOptions(command: Command): Command {
  return withStateOptions(command)
    .option('-p, --parameter <name=value>', 'a job parameter; repeat for more', addParameter)
    .option(
      '--secret <name[=value]>',
      'a parameter that is never shown; with no value, that of the environment variable',
      addSecret,
    )
    .option('--return-code', "exit with the job's own return code")
    .option('-q, --quiet', "do not show the job's output while it runs")
    .addOption(
      new Option('--inspect [port]', 'wait for a debugger on 127.0.0.1 (default port: 9229)').argParser(wholeNumber),
    )
    .addHelpText('after', '\nExit codes: 0 COMPLETED, 1 FAILED, 2 bad usage or invalid input, 3 STOPPED.');
}
