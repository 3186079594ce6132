import { z } from 'zod';
import type { Properties } from '../../../job/context.js';
import { BATCH_STATUSES } from '../../../job/status.js';
import { SORT_KEYS } from '../../../repository/search-instances.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, MAX_WAIT_SECONDS } from '../limits.js';
import { flag, wholeNumber } from '../route.js';

const EVENT_TYPES = ['state', 'progress', 'log'] as const;

/** Only text, since a JSON number can lose digits on the way. */
export const parameters = z.record(z.string(), z.string());

export const commaList = <const Names extends readonly string[]>(names: Names) =>
  z.preprocess((given) => [given].flat().join(',').split(','), z.array(z.enum(names)));

export const time = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], 'expected a date or an ISO 8601 time with its zone')
  .transform((text) => new Date(text));

export const zonedTime = z.iso
  .datetime({ offset: true, error: 'expected an ISO 8601 time with its zone' })
  .transform((text) => new Date(text));

export const parameterFields = {
  parameters: parameters.default({}),
  secretParameters: parameters.default({}).describe('The job gets these too, but no log, event or reply shows them.'),
};

export function allParameters({ parameters, secretParameters }: Record<keyof typeof parameterFields, Properties>) {
  return { parameters: { ...parameters, ...secretParameters }, secretNames: Object.keys(secretParameters) };
}

export const jobFields = {
  application: z.string().min(1).optional().describe('xJCL, or a saved job that names its own, needs none.'),
  job: z.string().min(1).max(128).optional().describe('The name of a job in the application.'),
  jobXml: z.string().min(1).optional().describe('Job XML to run with the artifacts of the application.'),
  savedJob: z.string().min(1).optional().describe('The name of a saved job.'),
};

export const submitBody = z
  .strictObject({
    ...jobFields,
    ...parameterFields,
    startAt: zonedTime.optional().describe('The job waits until then.'),
    allowDuplicate: z.string().optional().describe("An administrator's reason for doing work that an earlier job has."),
  })
  .refine(
    ({ job, jobXml, savedJob }) => savedJob !== undefined || (job === undefined) !== (jobXml === undefined),
    'give either "job" or "jobXml", or else "savedJob"',
  )
  .refine(({ application, jobXml, savedJob }) => (application ?? jobXml ?? savedJob) !== undefined, {
    path: ['application'],
    message: 'expected the name of an application',
  })
  .meta({ id: 'Submission' });

export const submitHeaders = z.object({
  'idempotency-key': z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe('A submit that is sent again with the same key starts no second job.'),
});

export const overrideFields = {
  reason: z.string().describe('For the audit trail.'),
  rejectFailedRecord: z.boolean().optional().describe('The record that failed becomes a reject if it fails again.'),
  bypassStep: z.string().optional().describe('The step counts as completed without running.'),
  exitStatus: z.string().optional().describe("The bypassed step's."),
  rerunFromStep: z.string().optional().describe('The step and those after it start from their beginning.'),
};

export const restartBody = z
  .strictObject({
    ...parameterFields,
    keepParameters: z.boolean().default(true).describe("Lay the parameters over the last execution's."),
    override: z.strictObject(overrideFields).optional().describe('For an administrator: one order, and why.'),
  })
  .meta({ id: 'Restart' });

const pattern = z
  .string()
  .min(1)
  .describe('* stands for any text.')
  .transform((text) => [text])
  .optional();

export const pageQuery = z.strictObject({
  offset: wholeNumber().default(0),
  limit: wholeNumber(0, MAX_PAGE_SIZE).default(DEFAULT_PAGE_SIZE),
});

export const listQuery = pageQuery.extend({
  jobName: pattern,
  application: pattern,
  submitter: pattern,
  exitStatus: pattern,
  batchStatus: commaList(BATCH_STATUSES).optional(),
  topInstanceId: z
    .union([z.literal('none').transform(() => null), wholeNumber()], 'expected an instance id, or "none"')
    .optional()
    .describe('Only the sub-jobs of this job. "none" leaves all sub-jobs out.'),
  createdFrom: time.optional(),
  createdBefore: time.optional(),
  ignoreCase: flag,
  sort: commaList(SORT_KEYS.flatMap((key) => [key, `-${key}` as const]))
    .optional()
    .describe('"-" sorts downwards. The default is newest first.'),
});

export const waitQuery = z.strictObject({
  wait: wholeNumber(0, MAX_WAIT_SECONDS).default(0).describe('Seconds to wait for the execution to end.'),
});

export const suspendQuery = z.strictObject({
  seconds: wholeNumber().default(0).describe('How long to hold the job. 0 is until a resume.'),
});

export const logQuery = z.strictObject({ follow: flag.describe('Go on until the execution has ended.') });

export const eventsQuery = z.strictObject({
  instanceId: wholeNumber().optional(),
  types: commaList(EVENT_TYPES).default([...EVENT_TYPES]),
});
