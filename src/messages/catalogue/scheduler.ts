import { message } from '../message.js';

export const schedulerMessages = {
  badName: message(
    'ZBT6501E',
    (kind: string, name: string) =>
      `"${name}" cannot name a ${kind}. A name has 1 to 128 letters, digits and the signs _ . : @ + -, and does not begin with a dot.`,
  ),
  noSuch: message(
    'ZBT6502E',
    (kind: string, name: string, suggestion: string) => `No ${kind} is called "${name}".${suggestion}`,
  ),
  nameTaken: message(
    'ZBT6503E',
    (kind: string, name: string) => `A ${kind} is already called "${name}". Ask to replace it, or choose another name.`,
  ),
  needsApplication: message('ZBT6504E', (what: string) => `Say which application ${what} belongs to.`),
  otherApplication: message(
    'ZBT6505E',
    (name: string, own: string, asked: string) => `The saved job ${name} belongs to application ${own}, not ${asked}.`,
  ),
  oneJob: message('ZBT6506E', (choices: string) => `Give one of these, and only one: ${choices}.`),
  submittersOnly: message(
    'ZBT6507E',
    (user: string, what: string) => `User ${user} needs the role batchSubmitter or batchAdmin to ${what}.`,
  ),
};
