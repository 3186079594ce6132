import { message } from '../message.js';

export const settingMessages = {
  missing: message(
    'ZBT2901E',
    (owner: string, name: string) =>
      `${owner} needs a value for "${name}". If it comes from a job parameter, pass that with -p name=value.`,
  ),
  missingAttribute: message(
    'ZBT2904E',
    (element: string, name: string) =>
      `<${element}> needs a value for "${name}". Add that attribute, or give its variable a value.`,
  ),
  invalid: message(
    'ZBT2902E',
    (owner: string, name: string, value: string, expected: string) =>
      `"${name}" of ${owner} is "${value}", but must be ${expected}.`,
  ),
  unknown: message(
    'ZBT2903E',
    (owner: string, name: string, suggestion: string, known: readonly string[]) =>
      `${owner} has no property "${name}".${suggestion} It takes: ${known.join(', ')}.`,
  ),
};
