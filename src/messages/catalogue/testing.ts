import { message } from '../message.js';

export const testingMessages = {
  plannedFailure: message('ZBT8501E', (step: string, item: number) => `The test fails step ${step} at item ${item}.`),
  neverReached: message(
    'ZBT8502E',
    (option: string, item: number, ending: string) =>
      `${option} names item ${item}, but the job never read that far. Items count from where this execution began. It ended ${ending}`,
  ),
  noSuchStep: message(
    'ZBT8503E',
    (job: string, step: string, suggestion: string) => `Job ${job} has no step "${step}".${suggestion}`,
  ),
  stepDidNotRun: message(
    'ZBT8504E',
    (step: string, ran: readonly string[]) =>
      `Step ${step} did not run in this execution. Those that did: ${ran.join(', ') || 'none'}.`,
  ),
  jobModule: message(
    'ZBT8505E',
    (file: string) => `${file} is code. Import it in the test, and pass the job that it exports.`,
  ),
};
