// WSGrid's messages. They are the same on MQ and over HTTPS, and each request has one reply.
import { z } from 'zod';
import { MAX_WAIT_SECONDS } from '../rest/limits.js';
import { lifeCycle } from '../rest/v1/replies.js';
import { jobFields, parameterFields } from '../rest/v1/requests.js';

export const MAX_SILENCE_SECONDS = 86_400;

const requestId = z
  .string()
  .min(1)
  .max(255)
  .describe("The sender's own name for this run. However often a request comes, it starts one execution.");

const jobId = z.string().min(1).max(300);

const position = z
  .string()
  .regex(/^\d{1,15}\.\d{1,15}\.\d{1,15}$/, 'expected the position of an earlier reply')
  .describe('A place in the log.');

const common = {
  submitter: z.string().optional().describe('The request is refused unless this is the user that it would run as.'),
  tag: z.string().max(255).optional().describe('The reply repeats it.'),
};

export const gridRequest = z
  .discriminatedUnion('action', [
    z.strictObject({ action: z.literal('submit'), requestId, ...jobFields, ...parameterFields, ...common }),
    z.strictObject({ action: z.literal('restart'), requestId, jobId, ...parameterFields, ...common }),
    z.strictObject({
      action: z.literal('follow'),
      jobId,
      position: position.optional(),
      log: z.boolean().default(true),
      waitSeconds: z.int().min(0).max(MAX_WAIT_SECONDS).default(0).describe('For more of the log, or for the end.'),
      cancelAfterSeconds: z
        .int()
        .min(1)
        .max(MAX_SILENCE_SECONDS)
        .optional()
        .describe('Cancel the job if no further "follow" comes for this long after the wait.'),
      ...common,
    }),
    z
      .strictObject({
        action: z.literal('cancel'),
        requestId: requestId.optional(),
        jobId: jobId.optional(),
        ...common,
      })
      .refine(
        (given) => (given.requestId === undefined) !== (given.jobId === undefined),
        'give either "jobId" or "requestId"',
      ),
  ])
  .meta({ id: 'WSGridRequest' });

export const gridReply = z
  .object({
    ...lifeCycle.shape,
    ended: z.boolean().describe('The job has ended, will not restart by itself, and has no more log.'),
    replayed: z.boolean().describe('An earlier copy of the request started the job.'),
    log: z.string(),
    position,
    waiting: z.string().nullable().describe('Why it has not started.'),
    failure: z.string().nullable().describe('What failed it.'),
    tag: z.string().optional(),
  })
  .meta({ id: 'WSGridReply' });

/** On MQ, in place of HTTP's status. */
export const gridErrorReply = z.object({
  error: z.object({ id: z.string(), message: z.string(), retry: z.boolean() }),
  tag: z.string().optional(),
});

export type GridRequest = z.input<typeof gridRequest>;
export type CheckedGridRequest = z.output<typeof gridRequest>;
export type GridReply = z.output<typeof gridReply>;
export type GridErrorReply = z.output<typeof gridErrorReply>;
