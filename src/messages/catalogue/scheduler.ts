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
  notThisUsage: message('ZBT6508E', (user: string) => `User ${user} may not read the usage of others' jobs.`),
  strayTerm: message(
    'ZBT6509E',
    (name: string, owner: string, meant: string) =>
      `The property ${name} of ${owner} would have no effect. Set ${meant} among the properties of the job itself.`,
  ),

  badCron: message(
    'ZBT6520E',
    (cron: string, cause: string) =>
      `"${cron}" is not a cron expression: ${cause}. Give minute, hour, day of month, month and day of week, as in "30 22 * * MON-FRI".`,
  ),
  badTimeZone: message(
    'ZBT6521E',
    (zone: string) => `"${zone}" is not a time zone. Give a name such as Europe/Berlin or UTC.`,
  ),
  neverDue: message('ZBT6522E', (cron: string) => `No time to come matches "${cron}".`),
  scheduleExists: message(
    'ZBT6523E',
    (name: string) => `A schedule is already called "${name}". Change that one, or choose another name.`,
  ),
  notThisSchedule: message('ZBT6524E', (user: string, name: string) => `Schedule ${name} is not that of user ${user}.`),
  submitted: message(
    'ZBT6525I',
    (name: string, due: string, instanceId: number) =>
      `Schedule ${name} submitted job instance ${instanceId} for ${due}.`,
  ),
  notSubmitted: message(
    'ZBT6526E',
    (name: string, due: string, cause: string) => `Schedule ${name} submitted no job for ${due}: ${cause}`,
  ),
  stillDue: message(
    'ZBT6532W',
    (name: string, due: string, cause: string) =>
      `Schedule ${name} stays due for ${due}. This server cannot submit its job, and tries again in a minute: ${cause}`,
  ),
  timesMissed: message(
    'ZBT6527W',
    (name: string, first: string, latest: string) =>
      `Schedule ${name} missed its times from ${first} until before ${latest}, and passes over them.`,
  ),
  tooLate: message(
    'ZBT6528W',
    (minutes: number) => `No server got to it within ${minutes} minutes, and the schedule skips missed times.`,
  ),
  overtaken: message(
    'ZBT6529I',
    (name: string) => `Schedule ${name} was changed, or served by another server, in the meantime.`,
  ),
  startIsPast: message(
    'ZBT6530E',
    (time: string) => `The start time ${time} is in the past. Give a later one, or none to start now.`,
  ),
  waitsForServer: message('ZBT6531I', () => 'It is due, and waits for a server that can run it.'),

  badLimit: message(
    'ZBT6550E',
    (limit: string, highest: number) => `${limit} must be a whole number from 1 to ${highest}, or none.`,
  ),
  waitsForClass: message(
    'ZBT6551I',
    (name: string, limit: number, others: string) =>
      `It waits for a place in job class ${name}, which runs ${limit} at a time: ${others}.`,
  ),
  unknownClass: message(
    'ZBT6552W',
    (name: string, suggestion: string) =>
      `No job class is called "${name}", so the limits of Default apply.${suggestion}`,
  ),
  overran: message(
    'ZBT6553E',
    (name: string, seconds: number) =>
      `The job was cancelled, since job class ${name} lets a job run for ${seconds} s. All that was committed is kept.`,
  ),
  removedByClass: message(
    'ZBT6554I',
    (jobs: number, logs: number) =>
      `To keep to the job classes' limits, ${jobs} job instances were purged, and the logs of ${logs} more deleted.`,
  ),
  usageNotSaved: message('ZBT6555W', (cause: string) => `The CPU time of this job cannot be recorded: ${cause}`),
  waitsForSlot: message(
    'ZBT6556I',
    (limit: number) => `It waits for another job to end, since its server runs ${limit} at a time.`,
  ),

  notCapable: message(
    'ZBT6570E',
    (job: string, requires: string, capabilities: object) =>
      `Job ${job} requires ${requires}, and this server has only ${JSON.stringify(capabilities)}. Declare a <capability> in server.xml, or submit it elsewhere.`,
  ),
  waitsForCapabilities: message(
    'ZBT6571I',
    (requires: string) => `No live executor has what it requires: ${requires}.`,
  ),

  needsIdentity: message(
    'ZBT6600E',
    (job: string, name: string) =>
      `Job ${job} needs a value for "${name}", by which it tells one run's work from another's.`,
  ),
  duplicate: message(
    'ZBT6601E',
    (job: string, names: readonly string[], instanceId: number, time: string) =>
      `Job instance ${instanceId} of ${job} took on the same work at ${time}: it has the same ${names.join(' and ')}. If that job is unfinished, restart it. To do the work again, an administrator can submit with --allow-duplicate.`,
  ),
  notHashable: message('ZBT6602E', (path: string) => `hash(…) needs an ordinary file, which ${path} is not.`),
  cannotHash: message(
    'ZBT6603E',
    (path: string, cause: string) => `${path} identifies the job's work, and cannot be read: ${cause}`,
  ),
  notIdentified: message(
    'ZBT6604W',
    (step: string, files: readonly string[]) =>
      `Step ${step} begins without a check for work done before, since ${files.join(' or ')} is missing or empty.`,
  ),
  needsReason: message(
    'ZBT6605E',
    (action: string, longest: number) =>
      `To ${action}, give the reason for the audit trail, in 1 to ${longest} characters.`,
  ),
  waitsForResource: message(
    'ZBT6610I',
    (resource: string, other: string, isHeld: boolean) =>
      `It waits for the resource ${resource}, which ${other} ${isHeld ? 'holds' : 'is ahead of it for'}.`,
  ),
};
