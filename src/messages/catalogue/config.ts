import { message } from '../message.js';

export const configMessages = {
  invalid: message('ZBT7101E', (file: string, faults: string) => `${file} cannot be used:\n${faults}`),
  notServerXml: message('ZBT7102E', (root: string) => `The root element is <${root}>, and must be <server>.`),
  includeMissing: message(
    'ZBT7103E',
    (path: string) => `The included file ${path} does not exist. Correct the location, or add optional="true".`,
  ),
  includeCycle: message('ZBT7104E', (path: string) => `${path} includes itself, directly or through other files.`),
  includeRemote: message('ZBT7105E', () => 'Only files can be included. Copy the document to this machine.'),
  tooManyFiles: message('ZBT7106E', (limit: number) => `A configuration can include at most ${limit} files.`),
  undefinedVariable: message(
    'ZBT7107E',
    (name: string, suggestion: string) =>
      `The variable "${name}" has no value. Set it with <variable>, or in server.env or bootstrap.properties.${suggestion}`,
  ),
  variableCycle: message('ZBT7108E', (names: string) => `A variable's value depends on itself: ${names}.`),
  badArithmetic: message('ZBT7109E', (expression: string) => `"${expression}" is not arithmetic on whole numbers.`),
  valueTooLong: message('ZBT7110E', (limit: number) => `The variables expand to more than ${limit} characters.`),
  unknownElement: message(
    'ZBT7111E',
    (name: string, parent: string, suggestion: string) => `<${parent}> has no element <${name}>.${suggestion}`,
  ),
  unknownAttribute: message(
    'ZBT7112E',
    (name: string, element: string, suggestion: string) => `<${element}> has no attribute "${name}".${suggestion}`,
  ),
  danglingReference: message(
    'ZBT7113E',
    (attribute: string, id: string, kind: string, suggestion: string) =>
      `${attribute} refers to "${id}", and no ${kind} has that id.${suggestion}`,
  ),
  badPassword: message(
    'ZBT7114E',
    (attribute: string, encoding: string) =>
      `The ${encoding} value of "${attribute}" cannot be decoded. Give it as {xor}, or as a variable that server.env sets.`,
  ),
  onlyOne: message(
    'ZBT7115E',
    (what: string, other: string) => `A server can have only one ${what}, and there is another at ${other}.`,
  ),
  badEnvironmentLine: message('ZBT7116E', () => 'This line is neither NAME=value nor a # comment.'),
  noDatabase: message(
    'ZBT7117E',
    () =>
      'This <dataSource> names no database. Give it a <properties.db2.jcc> or <properties.postgresql> element with a databaseName, or url="sqlite:FILE".',
  ),
  noDriver: message(
    'ZBT7118W',
    (name: string, kind: string) => `Jobs cannot use the data source "${name}": this version has no ${kind} driver.`,
  ),
  unknownGrant: message(
    'ZBT7119E',
    (name: string, suggestion: string) => `No <dataSource> that jobs can use is named "${name}".${suggestion}`,
  ),
  noEffect: message('ZBT7120I', (names: string) => `These elements have no effect in zbatch: ${names}.`),
  unsupported: message(
    'ZBT7121W',
    (what: string, remedy: string) => `This version cannot start a server with ${what}. ${remedy}`,
  ),
  loopbackOnly: message(
    'ZBT7122W',
    (host: string) => `With no <basicRegistry> the server listens on loopback only, and not on "${host}".`,
  ),
  nobodyHasRole: message(
    'ZBT7123W',
    () =>
      'No user has a batch role, so every request will be refused. Add <authorization-roles id="com.ibm.ws.batch">.',
  ),
  notInRegistry: message(
    'ZBT7124W',
    (kind: string, name: string, suggestion: string) => `The registry has no ${kind} "${name}".${suggestion}`,
  ),
  badServerName: message(
    'ZBT7125E',
    (name: string) =>
      `"${name}" cannot name a server. Use letters, digits, _, +, - and dots, and begin with neither - nor a dot.`,
  ),
  bootstrapIncludeMissing: message(
    'ZBT7127E',
    (file: string, path: string) => `The bootstrap.include of ${file} names ${path}, which does not exist.`,
  ),
  literalValue: message(
    'ZBT7128W',
    (name: string) =>
      `The quotes or the # in ${name} are part of its value, as in Liberty. If they are not meant to be, remove them.`,
  ),
  commandInEnvironment: message(
    'ZBT7129E',
    (name: string) => `The value of ${name} runs a command. Set it in the script that starts the server.`,
  ),
  badVariableArgument: message('ZBT7126E', () => 'After --, give each variable as --name=value.'),
};
