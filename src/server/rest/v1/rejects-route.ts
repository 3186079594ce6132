import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import type { ShownReject } from '../../../operator/rejects/reject-desk.js';
import { rejectFormats } from '../../../operator/rejects/reject-formats.js';
import { rejectReport } from '../../../operator/reports.js';
import { openStream } from '../open-stream.js';
import { route, wholeNumber } from '../route.js';

const MEDIA = { jsonl: 'application/x-ndjson', csv: 'text/csv; charset=utf-8', raw: 'application/octet-stream' };
const PASSED_OVER_PER_TURN = 1000;

const query = z
  .strictObject({
    offset: wholeNumber().default(0),
    limit: wholeNumber().optional(),
    step: z.string().min(1).optional(),
    format: z.enum(['jsonl', 'csv', 'raw']).default('jsonl').describe('raw is a file that the job can read again.'),
    reveal: z.string().optional().describe("An administrator's reason for seeing sensitive fields. It is audited."),
  })
  .refine(({ format, offset, limit }) => format !== 'raw' || (offset === 0 && limit === undefined), {
    path: ['format'],
    message: 'raw takes neither offset nor limit',
  });

async function* pageOf(rejects: AsyncIterable<ShownReject>, offset: number, limit = Infinity) {
  let index = 0;
  for await (const reject of rejects) {
    if (index >= offset + limit) return;
    if (index++ >= offset) yield rejectReport(reject);
    else if (index % PASSED_OVER_PER_TURN === 0) await nextTurn();
  }
}

export const rejectsRoute = route({
  method: 'GET',
  path: '/jobs/{instanceId}/rejects',
  summary: 'The records that a job skipped, each with its cause',
  query,
  replies: { 200: { description: 'By default, one JSON object to a line', media: Object.values(MEDIA) } },
  async handle({ ctx, service: { rejectDesk }, params: { instanceId }, query: { format, offset, limit, ...choice } }) {
    const body =
      format === 'raw'
        ? await rejectDesk.file(instanceId, choice)
        : rejectFormats[format](pageOf(await rejectDesk.list(instanceId, choice), offset, limit));
    ctx.set('Cache-Control', 'no-store');
    return openStream(ctx, MEDIA[format], body);
  },
});
