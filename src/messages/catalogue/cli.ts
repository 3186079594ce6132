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
  cannotWrite: message('ZBT8006E', (file: string, cause: string) => `${file} cannot be written: ${cause}`),
};
