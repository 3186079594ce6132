import { message } from '../message.js';

const iso = (time: number) => new Date(time).toISOString();

export const waitMessages = {
  waiting: message(
    'ZBT6700I',
    (path: string, until: number, state: string) => `Waiting for ${path} until ${iso(until)}: ${state}.`,
  ),
  late: message(
    'ZBT6701W',
    (job: string, instanceId: number, path: string, due: number, state: string) =>
      `Job ${job}, instance ${instanceId}, still waits for ${path}, which was due at ${iso(due)}: ${state}.`,
  ),
  arrived: message('ZBT6702I', (path: string, bytes: number) => `${path} has arrived, with ${bytes} bytes.`),
  timedOut: message(
    'ZBT6703E',
    (path: string, until: number, state: string) =>
      `${path} had not arrived whole by ${iso(until)}: ${state}. Restart the job to wait again.`,
  ),
  notAFile: message('ZBT6704E', (path: string) => `${path} is not a plain file, which waitForFile needs. Name one.`),
  cannotLook: message(
    'ZBT6705E',
    (path: string, cause: string) => `Cannot look for ${path}: ${cause}. Check the path, and its folders' permissions.`,
  ),
  alertNotSaved: message(
    'ZBT6706W',
    (cause: string) => `The alert for the late file could not be saved, and will be tried again: ${cause}`,
  ),
};

const jobOf = (job: string, instanceId: number) => `Job ${job}, instance ${instanceId},`;

export const alertMessages = {
  notStarted: message(
    'ZBT9770W',
    (job: string, instanceId: number, due: number) => `${jobOf(job, instanceId)} had not started by ${iso(due)}.`,
  ),
  noCheckpoint: message(
    'ZBT9771W',
    (job: string, instanceId: number, place: string, span: string) =>
      `${jobOf(job, instanceId)} has taken no checkpoint for ${span} in ${place}. Look at its log, and at the locks in its database.`,
  ),
  expectedInVain: message(
    'ZBT9772W',
    (job: string, from: number, due: number) =>
      `Job ${job} was expected to start between ${iso(from)} and ${iso(due)}, and did not.`,
  ),
  notSubmitted: message(
    'ZBT9773W',
    (schedule: string, due: number) =>
      `The schedule ${schedule} has submitted no job for ${iso(due)}. To see why: zbatch schedule show ${schedule}`,
  ),
  noSuchAlert: message('ZBT9774E', (alertId: number) => `There is no alert ${alertId}. To list them: zbatch alerts`),
  noSuchStep: message(
    'ZBT9775E',
    (property: string, name: string, suggestion: string) =>
      `${property} lists "${name}", which is no step of the job.${suggestion}`,
  ),
};

export const webhookMessages = {
  failed: message(
    'ZBT9780W',
    (webhook: string, alertId: number, cause: string) =>
      `The webhook ${webhook} did not take alert ${alertId}, and will be tried again: ${cause}.`,
  ),
  givenUp: message(
    'ZBT9781E',
    (webhook: string, alertId: number, attempts: number, cause: string) =>
      `The webhook ${webhook} did not take alert ${alertId}, and after attempt ${attempts} is not tried again: ${cause}. The alert is still in: zbatch alerts --all`,
  ),
  delivered: message(
    'ZBT9782I',
    (webhook: string, alertId: number, attempts: number) =>
      `The webhook ${webhook} took alert ${alertId} at attempt ${attempts}.`,
  ),
  badUrl: message(
    'ZBT9783E',
    () =>
      'The url of a <webhook> must begin with https:// or http://, and name a host. In a user or password, write % as %25. Correct it.',
  ),
  badHeader: message(
    'ZBT9784E',
    (name: string, cause: string) => `A <webhook> cannot send the header ${JSON.stringify(name)}: ${cause}.`,
  ),
};
