import { basename } from 'node:path';
import { commandMessages } from '../../messages/catalogue/batchlets.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Word } from './command-line.js';

/** Programs that run the program named by a later argument. */
const LAUNCHER = /^(env|nohup|nice|ionice|time|timeout|sudo|doas|xargs|setsid|stdbuf|busybox|npx)$/;
const SHELL = /^(ba|da|a|k|mk|z|c|tc|fi)?sh$/;
const INTERPRETER = /^(node|nodejs|python[\d.]*|perl|ruby|php|[gmn]?awk)$/;
/** Programs that hand their arguments to a shell. */
const SHELL_FEEDER = /^(ssh|su|runuser|watch|tso|tsocmd)$/;

const SHELL_OPTION_WITH_VALUE = /^([-+]\w*[oO]|--rcfile|--init-file)$/;
const INTERPRETER_OPTION_WITH_VALUE = /^(-[rIWXFv]|--require|--import|--loader|--input-type)$/;
const INLINE_CODE = /^(-\w*[eE]|-p|--eval|--print)$/;

/** Variables that make a program load or run other code. */
const CODE_VARIABLE = /^(PATH|LIBPATH|STEPLIB|LD_\w+|ENV|BASH_ENV|NODE_OPTIONS|NODE_PATH|PERL5\w+|PYTHONPATH|RUBYOPT)$/;

function requireFixed(word: Word | undefined, role: string): void {
  if (word?.parameter !== undefined) throw new InvalidInputError(commandMessages.parameterAsCode(word.parameter, role));
}

export function checkVariable(name: string, value: Word): void {
  if (CODE_VARIABLE.test(name)) requireFixed(value, `the variable ${name}`);
}

/** Refuses a command in which a substituted value would choose the program, or be run as code by a well-known one. */
export function checkCommand([program, ...rest]: readonly Word[]): void {
  requireFixed(program, 'the program');
  const name = basename(program?.text ?? '');
  if (SHELL_FEEDER.test(name))
    for (const word of rest) requireFixed(word, `an argument of ${name}, which a shell reads`);
  if (LAUNCHER.test(name)) checkLaunched(rest);
  if (SHELL.test(name)) checkScript(name, rest, SHELL_OPTION_WITH_VALUE);
  if (INTERPRETER.test(name)) checkScript(name, rest, INTERPRETER_OPTION_WITH_VALUE);
}

function checkLaunched(words: readonly Word[]): void {
  for (const [index, word] of words.entries()) {
    requireFixed(word, 'the program');
    if (/^(-|\d|\w+=)/.test(word.text)) continue;
    checkCommand(words.slice(index));
    // After an option this may be its value and not the program, so the search goes on.
    const name = basename(word.text);
    const isKnown = [SHELL, INTERPRETER, LAUNCHER].some((kind) => kind.test(name));
    if (isKnown || !/^--?\w/.test(words[index - 1]?.text ?? '')) return;
  }
}

/** Everything up to the script, be it a file or inline code, must be written in the job. */
function checkScript(name: string, words: readonly Word[], optionWithValue: RegExp): void {
  const role = `the script or an option of ${name}`;
  let inlineCodeSeen = false;
  for (const [index, word] of words.entries()) {
    const before = words[index - 1]?.text ?? '';
    // These go on reading options after their inline code, up to the first other word.
    if (inlineCodeSeen && !INLINE_CODE.test(before) && !optionWithValue.test(before)) {
      if (!word.text.startsWith('-') || (word.text === '--' && word.parameter === undefined)) return;
    }
    requireFixed(word, role);
    if (/^[-+]/.test(word.text) || optionWithValue.test(before)) continue;
    if (SHELL.test(name) || !INLINE_CODE.test(before)) return;
    inlineCodeSeen = true;
  }
}
