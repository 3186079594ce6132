import { message } from '../message.js';

export const cliMessages = {
  usage: message('ZBT8001E', (fault: string) => fault),
  folderNotEmpty: message(
    'ZBT8002E',
    (file: string) => `${file} exists already, and init overwrites nothing. Name a new or empty folder.`,
  ),
  limitNeedsDryRun: message(
    'ZBT8003E',
    () => '--limit only goes with --dry-run: a real run always reads all its input.',
  ),
  otherInstance: message(
    'ZBT8004E',
    (executionId: number, instanceId: number) => `Job instance ${instanceId} has no execution ${executionId}.`,
  ),
  unknownStep: message(
    'ZBT8005E',
    (step: string, instanceId: number, suggestion: string) =>
      `Job instance ${instanceId} has run no step "${step}".${suggestion}`,
  ),
  cannotWrite: message('ZBT8006E', (file: string, cause: string) => `${file} cannot be written: ${cause}`),
  mixedRejects: message(
    'ZBT8007E',
    (steps: readonly string[]) =>
      `Steps ${steps.join(' and ')} both have rejects, and their raw records do not belong in one file. Choose one with --step.`,
  ),
};
