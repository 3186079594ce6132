// Arguments and options that several commands share.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { remoteMessages } from '../messages/catalogue/clients.js';
import { InvalidInputError } from '../messages/errors.js';
import type { ClientParameters } from './job-client.js';

export interface StateOptions {
  readonly home?: string;
  readonly repository?: string;
  readonly server?: string;
  readonly user?: string;
  readonly tokenFile?: string;
  readonly ca?: string;
  readonly json?: boolean;
  /** Set by a command that starts work, but only that of a job which the repository must already hold. */
  readonly needsRepository?: boolean;
}

export interface JobOptions extends StateOptions {
  readonly parameter?: Readonly<Record<string, string>>;
  readonly secret?: Readonly<Record<string, string>>;
  readonly idempotencyKey?: string;
  readonly saved?: boolean;
  readonly at?: Date;
  readonly allowDuplicate?: string;
  readonly returnCode?: boolean;
  readonly quiet?: boolean;
  readonly inspect?: number | true;
}

export interface PageOptions {
  readonly limit: number;
  readonly offset: number;
}

const DEFAULT_PAGE_SIZE = 50;

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** In this machine's time zone, unless it has an offset. */
export function pointInTime(text: string): Date {
  const [, day = '', time = '00:00', offset = ''] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const point = new Date(`${day}T${time}${offset}`);
  // JavaScript would take the 30th of February for a day in March.
  if (!Number.isNaN(point.getTime()) && new Date(day).toISOString().startsWith(day)) return point;
  throw new InvalidArgumentError(
    'It must be a date or time such as 2030-01-31, "2030-01-31 22:00" or 2030-01-31T22:00Z.',
  );
}

/** A parser for some of `keys`, with commas between. */
export function keyList<Key extends string>(keys: readonly Key[]): (text: string) => Key[] {
  return (text) =>
    [...new Set(text.split(',').map((name) => name.trim()))].map((name) => {
      const key = keys.find((known) => known === name);
      if (!key) throw new InvalidArgumentError(`The keys are ${keys.join(', ')}.`);
      return key;
    });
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

export function parametersOf(options: JobOptions): ClientParameters {
  const { parameter, secret = {}, idempotencyKey, saved: isSaved, at: startAt, allowDuplicate } = options;
  const given = { parameters: { ...parameter, ...secret }, secretNames: Object.keys(secret) };
  return { ...given, idempotencyKey, isSaved, startAt, allowDuplicate };
}

function keyText(text: string): string {
  if (!/^[!-~]{1,255}$/.test(text)) throw new InvalidArgumentError('It must be 1 to 255 ASCII characters, none blank.');
  return text;
}

export const idempotencyOption = (): Option =>
  new Option('--idempotency-key <key>', 'the same command with the same key starts no second job').argParser(keyText);

/** For a command that makes a new job instance. */
export function withSubmissionOptions(command: Command): Command {
  return command
    .option('--saved', 'the job is the name of a saved job')
    .option('--allow-duplicate <reason>', 'for an administrator: do work that an earlier job has taken on');
}

const LOCAL_OPTIONS = ['home', 'repository', 'inspect'];
const REMOTE_OPTIONS = ['user', 'tokenFile', 'ca'];

/** Settles whether a command is local or remote, and refuses the options of the other kind. */
function settleServer(command: Command): void {
  const { server, home, repository } = command.opts<StateOptions>();
  const firstGiven = (names: readonly string[]) =>
    command.options.find((option) => names.includes(option.attributeName()) && option.attributeName() in command.opts())
      ?.long;
  const isTyped = (server ?? home ?? repository) !== undefined;
  if (!isTyped && process.env.ZBATCH_SERVER) command.setOptionValue('server', process.env.ZBATCH_SERVER);

  const isRemote = command.getOptionValue('server') !== undefined;
  const local = command.name() === 'run' ? [...LOCAL_OPTIONS, 'dryRun'] : LOCAL_OPTIONS;
  const misplaced = firstGiven(isRemote ? local : REMOTE_OPTIONS);
  if (misplaced === undefined) return;
  const source = isTyped ? '--server' : 'ZBATCH_SERVER, which is set';
  throw new InvalidInputError(
    isRemote ? remoteMessages.onlyLocal(misplaced, source) : remoteMessages.needsServer(misplaced),
  );
}

/** Where the jobs are, and how to print. */
export function withStateOptions(command: Command): Command {
  return command
    .option('--home <dir>', 'where the repository and logs are (default: $ZBATCH_HOME, or .zbatch)')
    .option('--repository <url>', "a repository to use instead of the home's own")
    .option('--server <url>', 'act on this server (default: $ZBATCH_SERVER)')
    .option('--user <name>', 'sign in as this user, with $ZBATCH_PASSWORD or at a prompt (default: $ZBATCH_USER)')
    .option('--token-file <file>', 'sign in to a server that has no user registry (default: $ZBATCH_TOKEN_FILE)')
    .option('--ca <file>', 'the certificates to trust, in PEM (default: $ZBATCH_CA)')
    .option('--json', 'print one JSON document, and nothing else, on standard output')
    .hook('preAction', settleServer);
}

export function withPageOptions(command: Command): Command {
  return command
    .option('--limit <n>', 'at most this many', wholeNumber, DEFAULT_PAGE_SIZE)
    .option('--skip, --offset <n>', 'leave out this many of the newest', wholeNumber, 0);
}

/** `table` is another name for `text`. */
export function formatOption(description: string, others: readonly string[]): Option {
  const option = new Option('--format <format>', description).choices(['text', ...others]).conflicts('json');
  const checked = option.parseArg;
  return option.argParser((name) => (name === 'table' ? 'text' : checked?.(name, undefined)));
}

/** For a command that starts a job. */
export function withParameterOptions(command: Command): Command {
  return withStateOptions(command)
    .option('-p, --parameter <name=value>', 'a job parameter; repeat for more', addParameter)
    .option(
      '--secret <name[=value]>',
      'a parameter that is never shown; with no value, that of the environment variable',
      addSecret,
    );
}

/** For a command that runs a job to its end. */
export function withJobOptions(command: Command): Command {
  return withParameterOptions(command)
    .option('--return-code', "exit with the job's own return code")
    .option('-q, --quiet', "do not show the job's output while it runs")
    .addOption(
      new Option('--inspect [port]', 'wait for a debugger on 127.0.0.1 (default port: 9229)').argParser(wholeNumber),
    )
    .addHelpText('after', '\nExit codes: 0 COMPLETED, 1 FAILED, 2 bad usage or invalid input, 3 STOPPED.');
}
