import { message } from '../message.js';

export const dispatchMessages = {
  staleMessage: message(
    'CWWKY0214W',
    (work: string) => `The message for ${work} is dropped: that work is not waiting for this executor.`,
  ),
  foreignMessage: message(
    'CWWKY0208E',
    (queue: string) => `A message on queue ${queue} is not a zbatch dispatch message, and is given back.`,
  ),
  listening: message(
    'ZBT9401I',
    (queue: string, selector: string, slots: number) =>
      `Taking up to ${slots} jobs at once from queue ${queue}${selector ? `, where ${selector}` : ''}.`,
  ),
  cannotReceive: message(
    'ZBT9402W',
    (queue: string, cause: string) => `Taking work from queue ${queue} failed, and is tried again: ${cause}`,
  ),
  draining: message(
    'ZBT9403I',
    (queue: string) => `This executor is draining: it takes no more work from queue ${queue}.`,
  ),
  undrained: message('ZBT9404I', (queue: string) => `This executor takes work from queue ${queue} again.`),
  executorLost: message(
    'ZBT9405E',
    (serverId: string) =>
      `The executor ${serverId} died or stopped answering. All that was committed is kept: restart the job.`,
  ),
  restartedByItself: message(
    'ZBT9406I',
    (instanceId: number, executionId: number) =>
      `Job instance ${instanceId} lost its executor, and is restarted as execution ${executionId}.`,
  ),
  notRestartedByItself: message(
    'ZBT9407W',
    (executionId: number, cause: string) =>
      `Job execution ${executionId} lost its executor, and cannot be restarted: ${cause}`,
  ),
  calledOff: message('ZBT9430E', () => 'The job has been cancelled since.'),
  takenOver: message(
    'ZBT9408E',
    (user: string, host: string) =>
      `${user} took over from ${host}, where this execution ran. All that was committed is kept: restart the job.`,
  ),
  noSuchExecutor: message(
    'ZBT9409E',
    (name: string, suggestion: string) => `No live executor is called "${name}".${suggestion}`,
  ),
  outcomeNotSaved: message(
    'ZBT9410W',
    (work: string, cause: string) => `The state of ${work} cannot be recorded yet: ${cause}`,
  ),
  takeoverNeedsHosts: message(
    'ZBT9417E',
    () => "Name the lost hosts, or give --all in their place. --dry-run with --all lists every host's jobs.",
  ),
  delayed: message(
    'ZBT9411I',
    (ms: number) =>
      `It is delayed for another ${Math.ceil(ms / 1000)} seconds, until ${new Date(Math.round((Date.now() + ms) / 1000) * 1000).toISOString()}.`,
  ),
  notSent: message('ZBT9412I', (queue: string) => `Its message has not reached queue ${queue} yet.`),
  noExecutor: message(
    'ZBT9413I',
    (queue: string, application: string) =>
      `It waits on queue ${queue}, and no live executor matches. Its application is ${application}; "zbatch executors" lists the selectors.`,
  ),
  allDraining: message('ZBT9414I', (servers: string) => `Every executor that matches is draining: ${servers}.`),
  allBusy: message('ZBT9415I', (servers: string) => `Every executor that matches is busy: ${servers}.`),
  aboutToStart: message('ZBT9416I', (servers: string) => `It waits to be taken by ${servers}.`),
};
