import { message } from '../message.js';

export const rejectMessages = {
  nearField: message(
    'ZBT3200W',
    (declared: string, found: string) =>
      `zbatch.sensitiveFields names "${declared}", which the records do not have, so their field "${found}" is not masked.`,
  ),
  unknownStep: message(
    'ZBT8005E',
    (step: string, instanceId: number, suggestion: string) =>
      `Job instance ${instanceId} has run no step "${step}".${suggestion}`,
  ),
  mixedRejects: message(
    'ZBT8007E',
    (steps: readonly string[]) =>
      `Steps ${steps.join(' and ')} both have rejects, and their raw records do not belong in one file. Choose one with --step.`,
  ),
  needsReveal: message(
    'ZBT6300E',
    () =>
      'These rejects have sensitive fields, and masked records could not be run again. ' +
      'An administrator can export them with --reveal REASON.',
  ),
  noRawInput: message(
    'ZBT6301E',
    (step: string, recordNumber: number) =>
      `Record ${recordNumber} of step ${step} has no raw input, since its reader has no lastRecord(), ` +
      'so a file of the rejects would lack it. Export them as csv or jsonl.',
  ),
};
