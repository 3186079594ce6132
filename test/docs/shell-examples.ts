// Parses the command lines of a shell block, and runs none of them.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Options } from '../../src/cli/lrcmd/options.js';
import { program } from '../../src/cli/program.js';
import { Arguments } from '../../src/server/batch-manager/arguments.js';
import { actionsOf } from '../../src/server/batch-manager/options.js';
import { projectRoot } from '../support/folders.js';
import type { Block } from './blocks.js';

const { scripts } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
const TOKEN = /#.*|[<>]+ *\S+|[|;&\n]|(?:'[^']*'|"(?:\\.|[^"\\])*"|[^\s'"|;&<>])+/g;

/** The words of each simple command, without comments, redirections and the variables set before it. */
function commandsIn(script: string): string[][] {
  const commands: string[][] = [[]];
  for (const [token] of script.replaceAll('\\\n', ' ').matchAll(TOKEN)) {
    const words = commands.at(-1);
    const isPrefix = words.length === 0 && /^(\w+=|(do|then|else|time|sudo|npx)$)/.test(token);
    if (/^[|;&\n]/.test(token)) commands.push([]);
    else if (!/^[#<>]/.test(token) && !isPrefix) words.push(token.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));
  }
  return commands.filter((words) => words.length > 0);
}

const PARSED = Symbol('parsed');
const silence = (command) => {
  command.configureOutput({ writeOut() {}, writeErr() {} }).commands.forEach(silence);
};
silence(program);
// The outermost hook is the first to run, once every option and argument has been accepted.
program.hook('preAction', () => Promise.reject(PARSED));

const refuse = (reason: unknown) => {
  throw new Error(typeof reason === 'string' ? reason : JSON.stringify(reason));
};

const batchManager =
  (name) =>
  ([action, ...words]) =>
    actionsOf(name).includes(action)
      ? new Arguments(action, words, { program: name, warn: refuse })
      : refuse(`There is no action ${action}.`);

const PARSERS = {
  zbatch: (args) =>
    program
      .parseAsync(args, { from: 'user' })
      .catch((end) => end === PARSED || end.exitCode === 0 || refuse(end.message)),
  batchManager: batchManager('batchManager'),
  batchManagerZos: batchManager('batchManagerZos'),
  lrcmd: (args) => new Options(args),
  npm: ([verb, script]) => verb !== 'run' || script in scripts || refuse(`There is no script ${script}.`),
};

export const isCommandLine = (line: string): boolean =>
  new RegExp(`^(\\$ |\\w+=\\S+ )*(${Object.keys(PARSERS).join('|')}|WSGrid|cd|cobc|\\S+\\.sh)( |$)`).test(line);

export async function shellFaults({ text }: Block): Promise<string[]> {
  const script = text.startsWith('$ ') ? text.replace(/^(?!\$ ).*|^\$ /gm, '') : text;
  const { stderr } = spawnSync('bash', ['-n'], { input: script, encoding: 'utf8' });
  const faults = stderr ? [stderr] : [];
  for (const [name, ...args] of commandsIn(script)) {
    try {
      if (Object.hasOwn(PARSERS, name)) await PARSERS[name](args);
    } catch (error) {
      faults.push(`${name} ${args.join(' ')}: ${error.message}`);
    }
  }
  return faults;
}
