import { message } from '../message.js';

const ms = (value: number) => `${Number(value.toFixed(1))} ms`;

export const workloadMessages = {
  classified: message(
    'ZBT9701I',
    (transactionClass: string, serviceClass: string, reportClass: string) =>
      `The job has transaction class ${transactionClass}, service class ${serviceClass}${reportClass && ` and report class ${reportClass}`}.`,
  ),
  badClassName: message(
    'ZBT9702E',
    (name: string) => `"${name}" cannot name a class. A name has 1 to 8 letters, digits and the signs @ # $ _.`,
  ),
  unknownOperand: message(
    'ZBT9703E',
    (name: string, known: readonly string[], suggestion: string) =>
      `A classification rule cannot use "${name}".${suggestion} It can use ${known.join(', ')}. Text goes between single quotes.`,
  ),
  inTwoClasses: message(
    'ZBT9704E',
    (transactionClass: string, kind: string, first: string) =>
      `The transaction class ${transactionClass} already belongs to <${kind}> ${first}. Take it out of one of them.`,
  ),
  neverGiven: message(
    'ZBT9705W',
    (transactionClass: string, suggestion: string) =>
      `No rule of this server gives the transaction class ${transactionClass}.${suggestion}`,
  ),
  noWorkUnit: message('ZBT9706W', (cause: string) => `The work runs outside any WLM work unit. ${cause}`),
  notLeft: message('ZBT9707W', (cause: string) => `The WLM work unit was not ended, so its servant is. ${cause}`),

  lockBudgetKept: message(
    'ZBT9720I',
    (step: string, budget: number, chunks: number, records: number, mean: number, longest: number, over: number) =>
      `Step ${step} had a lock budget of ${ms(budget)}. Its ${chunks} chunks averaged ${Math.round(records)} records and held locks for ${ms(mean)}. ${over} went over the budget, and the longest took ${ms(longest)}.`,
  ),
  lockBudgetTooSmall: message(
    'ZBT9721W',
    (step: string, budget: number, held: number) =>
      `Step ${step} cannot keep to its lock budget of ${ms(budget)}: a chunk of one record holds locks for ${ms(held)}. It goes on one record at a time. Raise zbatch.lockBudget, or make the statements faster.`,
  ),
  paced: message(
    'ZBT9722I',
    (serviceClass: string, limit: string) => `The pace of service class ${serviceClass} is now ${limit}.`,
  ),
  badPace: message(
    'ZBT9723E',
    (rule: string, cause: string) =>
      `"${rule}" is no pacing rule: ${cause}. Examples are 500/s, 25%, 08:00-18:00=200/s and "MON-FRI 08:00-18:00=0%".`,
  ),
  ruleCount: message('ZBT9724E', (most: number) => `A service class's pacing has 1 to ${most} rules.`),
  noPacing: message(
    'ZBT9725E',
    (name: string, suggestion: string) => `The service class ${name} has no pacing.${suggestion}`,
  ),
  notWatched: message(
    'ZBT9726W',
    (what: string, cause: string) => `The job's ${what} could not be looked up, and will be again: ${cause}`,
  ),
  deadlineAtRisk: message(
    'ZBT9727W',
    (job: string, instanceId: number, deadline: string, projected: string) =>
      `Job ${job}, instance ${instanceId}, is projected to end at ${projected}, after its deadline of ${deadline}.`,
  ),
  deadlineMissed: message(
    'ZBT9728W',
    (job: string, instanceId: number, deadline: string) =>
      `Job ${job}, instance ${instanceId}, has missed its deadline of ${deadline}.`,
  ),
};

export const zosMessages = {
  callFailed: message(
    'ZBT9741E',
    (call: string, failure: string, advice: string) => `${call} failed with ${failure}.${advice && ` ${advice}`}`,
  ),
  available: message('ZBT9742I', (service: string, how: string) => `${service} is available: ${how}.`),
  mendSmf: message(
    'ZBT9744I',
    () => 'Until that is mended, jobs run and their SMF records are not written. See docs/smf.md.',
  ),
  mendWlm: message('ZBT9745I', () => "Until that is mended, jobs run at the server's own priority. See docs/wlm.md."),
  unavailable: message('ZBT9743W', (service: string, cause: string) => `${service} is not available. ${cause}`),
};

export const smfMessages = {
  notRecorded: message(
    'ZBT9760W',
    (type: number, subtype: number) =>
      `SMF does not record type ${type}, subtype ${subtype}, so those records are dropped. To keep them, add the type to SMFPRMxx.`,
  ),
  notWritten: message(
    'ZBT9761W',
    (what: string, cause: string) => `The SMF record of ${what} was not written. ${cause}`,
  ),
  notADump: message(
    'ZBT9762E',
    (place: string) =>
      `${place} is no SMF record. A dump must be transferred in binary, with its record descriptors (in FTP: quote site rdw).`,
  ),
  damaged: message('ZBT9763E', (place: string, cause: string) => `${place} is a damaged batch record: ${cause}.`),
  cannotRead: message('ZBT9764E', (file: string, cause: string) => `Cannot read ${file}: ${cause}`),
  brokenOff: message(
    'ZBT9765E',
    (file: string, record: number) =>
      `Record ${record} of ${file} is cut short, or is no record. Transfer the dump again, whole and in binary, or wait if it is still being written.`,
  ),
};
