import { message } from '../message.js';

export const restMessages = {
  noSuchRoute: message(
    'ZBT7401E',
    (path: string) => `There is nothing at ${path}. /openapi.json lists what this server answers.`,
  ),
  wrongMethod: message(
    'ZBT7402E',
    (method: string, path: string, allowed: string) => `${path} does not take ${method}. It takes ${allowed}.`,
  ),
  invalidRequest: message('ZBT7403E', (faults: string) => `The request is not valid. ${faults}`),
  malformedJson: message(
    'ZBT7404E',
    (where: string) => `The request's body is not valid JSON${where}. Check its quotes, commas and braces.`,
  ),
  bodyTooLarge: message('ZBT7405E', (limit: number) => `The request's body is larger than ${limit} bytes.`),
  unsupportedBody: message(
    'ZBT7406E',
    (header: string, value: string, remedy: string) => `A body with ${header} "${value}" cannot be read. ${remedy}`,
  ),
  undecodableBody: message(
    'ZBT7407E',
    (what: string, charset: string) =>
      `${what} is not valid ${charset}. Send UTF-8, or name its character set in Content-Type.`,
  ),
  unreadableBody: message('ZBT7408E', (cause: string) => `The request's body cannot be read: ${cause}.`),
  crossSite: message(
    'ZBT7409E',
    () => 'A page of another site sent this request, so it may change nothing. Use a client, or the console.',
  ),
  tooManyOpen: message(
    'ZBT7410E',
    (whose: string, limit: number, kind: string) => `${whose} already has ${limit} ${kind} open. Close some, or wait.`,
  ),
  internalError: message(
    'ZBT7411E',
    (incident: string) => `The server could not answer. Its log has the cause under incident ${incident}.`,
  ),
  requestFailed: message(
    'ZBT7412E',
    (incident: string, request: string, cause: string) => `Incident ${incident}: ${request} failed. ${cause}`,
  ),
  metricsDenied: message(
    'ZBT7413E',
    (user: string) => `The metrics tell of all jobs, and ${user} has neither batchMonitor nor batchAdmin.`,
  ),
  readerTooSlow: message(
    'ZBT7414E',
    () => 'Events came faster than this client read them. Connect again, and read what was missed from the job log.',
  ),
  notCounted: message(
    'ZBT7415W',
    (executionId: number, cause: string) => `The metrics leave out job execution ${executionId}: ${cause}`,
  ),
  purgeNeedsFilter: message(
    'ZBT7420E',
    (filters: string) => `Nothing was purged: a purge of many jobs needs a filter. This version has ${filters}.`,
  ),
  purgeUnknownFilter: message(
    'ZBT7421E',
    (name: string, suggestion: string) =>
      `Nothing was purged: this version of the API does not know "${name}", and without it more jobs would match.${suggestion}`,
  ),
  purgeRepeatedFilter: message(
    'ZBT7422E',
    (name: string) => `Nothing was purged: "${name}" is given more than once, and only one can count.`,
  ),
  purgeDenied: message('ZBT7423E', (user: string) => `${user} has no role that may purge jobs.`),
  noSuchExecutionNumber: message(
    'ZBT7424E',
    (instanceId: number, number: number) =>
      `Job instance ${instanceId} has no execution number ${number}. They are counted from 0.`,
  ),
  executionOfOtherInstance: message(
    'ZBT7425E',
    (executionId: number, instanceId: number) => `Job execution ${executionId} is not of job instance ${instanceId}.`,
  ),
  noSuchStep: message(
    'ZBT7426E',
    (executionId: number, name: string) => `Job execution ${executionId} has run no step called "${name}".`,
  ),
  noSuchStepExecution: message('ZBT7428E', (id: number) => `No step execution has id ${id}.`),
  noSuchLogPart: message(
    'ZBT7427E',
    (executionId: number, part: string) =>
      `The log of job execution ${executionId} has no part "${part}". Ask without "type" and "part" for a list.`,
  ),
};
