import { message } from '../message.js';

export const commandMessages = {
  shellOperator: message(
    'ZBT4201E',
    (operator: string) =>
      `The command has "${operator}", but commandBatchlet uses no shell. ` +
      `Put it in quotes if it is an argument, or write: sh -c 'a "$1" | b' sh #{jobParameters['name']}`,
  ),
  unclosedQuote: message(
    'ZBT4202E',
    (quote: string) => `A ${quote} in the command of commandBatchlet is never closed.`,
  ),
  nulInValue: message(
    'ZBT4203E',
    (name: string) => `"${name}" holds a NUL character, which no argument can. Remove it.`,
  ),
  parameterAsCode: message(
    'ZBT4204E',
    (name: string, role: string) =>
      `commandBatchlet does not let "${name}" be ${role}. Write that in the job, and pass the value after it ` +
      `as an argument: sh -c 'echo "$1"' sh #{jobParameters['${name}']}`,
  ),
  cannotStart: message('ZBT4205E', (program: string, cause: string) => `Cannot start ${program}: ${cause}.`),
  failed: message(
    'ZBT4206E',
    (program: string, code: number, lastError: string) =>
      `${program} ended with exit code ${code}${lastError && ` after "${lastError}"`}. ` +
      'Its output is in the job log. If that code is no failure, add it to "successCodes".',
  ),
  killed: message(
    'ZBT4207E',
    (program: string, signal: string) => `${program} was ended by ${signal}. Its output is in the job log.`,
  ),
};

export const sortMessages = {
  unsupported: message(
    'ZBT4301E',
    (place: string, what: string, supported: readonly string[]) =>
      `${place}: sortBatchlet does not support ${what}. It takes: ${supported.join(', ')}.`,
  ),
  expected: message(
    'ZBT4302E',
    (place: string, wanted: string, found: string) => `${place}: expected ${wanted}, but found ${found}.`,
  ),
  invalid: message('ZBT4303E', (place: string, cause: string) => `${place}: ${cause}.`),
  parameterNotValue: message(
    'ZBT4304E',
    (name: string) =>
      `"${name}" must be one number or word to stand in a sort statement, or one line inside C'…'. Change its value.`,
  ),
  shortRecord: message(
    'ZBT4305E',
    (position: string, length: number, field: string) =>
      `${position} has ${length} bytes, too few for the field ${field}. Positions count the 4 bytes of the RDW. ` +
      'OPTION VLSHRT allows short records.',
  ),
  badNumber: message(
    'ZBT4306E',
    (position: string, field: string, hex: string) =>
      `The field ${field} of ${position} is X'${hex}', which is no number of that format. ` +
      'Correct the position, the code page or the record, or OMIT such records.',
  ),
  unsafeInPlace: message(
    'ZBT4307E',
    (path: string) =>
      `${path} is both input and output. With several inputs or SKIPREC a restart would then change the result. ` +
      'Write to another file.',
  ),
  notPlainFile: message(
    'ZBT4308E',
    (path: string) => `${path} is not a plain file, which sortBatchlet needs. Name one.`,
  ),
  noLineFeeds: message(
    'ZBT4309E',
    (path: string) => `The lines of ${path} end in a carriage return alone. Convert it to LF or CRLF line ends.`,
  ),
  sorted: message(
    'ZBT4310I',
    (read: number, written: number, path: string) => `Read ${read} records, and wrote ${written} to ${path}.`,
  ),
};
