import { message } from '../message.js';

const variable = (name: string) => `\${${name}}`;

export const xjclMessages = {
  unresolved: message(
    'ZBT2501E',
    (name: string, suggestion: string) =>
      `${variable(name)} has no value.${suggestion} Submit one, as in ${name}=… (after -p for zbatch), or add a default to <substitution-props>.`,
  ),
  unclosedVariable: message('ZBT2502E', (text: string) => `The variable in "${text}" has no closing }.`),
  badVariableName: message(
    'ZBT2503E',
    (name: string) => `${variable(name)} is not a variable: a name is not empty, and holds no single quote.`,
  ),
  circular: message(
    'ZBT2504E',
    (names: readonly string[]) => `A default depends on itself: ${names.map(variable).join(' → ')}.`,
  ),
  tooMuchSubstitution: message(
    'ZBT2505E',
    (depth: number, mebibytes: number) =>
      `Variables may be nested ${depth} deep and give ${mebibytes} MiB of text in all. These go past that.`,
  ),
  noEnvironment: message(
    'ZBT2506E',
    (name: string) =>
      `${variable(name)} has no value: the variable is not set, or the job came as text with a request, ` +
      'which may not read the environment.',
  ),
  unusedDefault: message('ZBT2507W', (name: string) => `Nothing uses the default for ${variable(name)}.`),
  unusedValue: message(
    'ZBT2508W',
    (name: string, suggestion: string) => `The job has no variable for the submitted value "${name}".${suggestion}`,
  ),
  empty: message('ZBT2510E', (what: string) => `${what} is empty.`),
  notOneOf: message(
    'ZBT2511E',
    (what: string, value: string, choices: readonly string[]) =>
      `${what} is "${value}", but must be ${choices.length > 1 ? 'one of ' : ''}${choices.join(', ')}.`,
  ),
  notWhole: message('ZBT2512E', (what: string, value: string) => `${what} is "${value}", but must be a whole number.`),
  declaredTwice: message(
    'ZBT2513E',
    (kind: string, name: string) => `There is already a ${kind} named "${name}". Rename or remove one of them.`,
  ),
  undeclared: message(
    'ZBT2514E',
    (kind: string, name: string, suggestion: string) => `The job declares no <${kind}> named "${name}".${suggestion}`,
  ),
  notEarlierStep: message(
    'ZBT2515E',
    (name: string, suggestion: string) => `A guard can only test an earlier step, and "${name}" is none.${suggestion}`,
  ),
  oneKindOfWork: message(
    'ZBT2516E',
    (step: string) => `Step "${step}" needs either a <classname> (or <jndi-name>) or an <exec>, and not both.`,
  ),
  onlyIn: message('ZBT2517E', (element: string, kind: string) => `<${element}> belongs only in a step with ${kind}.`),
  bothFilters: message(
    'ZBT2518E',
    (prefix: string) => `${prefix}include… and ${prefix}exclude… cannot be used together. Keep one kind.`,
  ),
  otherApplication: message(
    'ZBT2519W',
    (step: string, name: string) =>
      `Step "${step}" names the application "${name}", but all the steps of a job run in one application. ` +
      "Its classes must be in the job's.",
  ),
  filterWithoutCount: message(
    'ZBT2520W',
    (prefix: string) => `The exception classes have no effect, since ${prefix}count is missing or 0.`,
  ),
  unknownControl: message(
    'ZBT2521W',
    (name: string, suggestion: string) => `The property "${name}" has no effect here.${suggestion}`,
  ),
  repeatedProperty: message('ZBT2522W', (name: string) => `The property "${name}" is set twice. The last one counts.`),
  miscased: message(
    'ZBT2529W',
    (name: string, meant: string) => `The built-in class does not read "${name}". It spells that property "${meant}".`,
  ),
  listing: message('ZBT2530I', (lines: readonly string[]) => ['The xJCL:', ...lines].join('\n')),
  substitutions: message('ZBT2531I', (lines: readonly string[]) => ['Its substitution values:', ...lines].join('\n  ')),
};
