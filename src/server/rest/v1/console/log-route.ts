import { z } from 'zod';
import { pause } from '../../../../engine/awaitable.js';
import { type Cursor, LEVELS, logPage } from '../../../console/log-pages.js';
import { MAX_WAIT_SECONDS } from '../../limits.js';
import { route, wholeNumber } from '../../route.js';
import { logPageReply } from './replies.js';

const POLL_MS = 200;

function cursorOf(text: string): Cursor {
  const [block = 0, record = 0] = text === 'start' ? [] : text.split('.').map(Number);
  return [block, record];
}

const cursor = z
  .string()
  .regex(/^(start|\d{1,15}\.\d{1,9})$/, 'expected "start", or a cursor from an earlier answer')
  .transform(cursorOf)
  .optional();

const entriesQuery = z
  .strictObject({
    after: cursor.describe('The entries after this cursor, or with "start" the first. The default is the last.'),
    before: cursor,
    from: cursor.describe('This entry, and those after it.'),
    limit: wholeNumber(1, 2000).default(200),
    search: z.string().max(256).optional().describe('Plain text, in any letter case.'),
    level: z.enum(LEVELS).default('info').describe('The lowest that is wanted.'),
    wait: wholeNumber(0, MAX_WAIT_SECONDS).default(0).describe('Seconds to wait for an entry after "after".'),
  })
  .refine(
    ({ after, before, from }) => [after, before, from].filter(Boolean).length <= 1,
    'give only one of "after", "before" and "from"',
  )
  .refine(({ after, wait }) => after || wait === 0, '"wait" needs "after"');

export const logRoute = route({
  method: 'GET',
  path: '/executions/{executionId}/log/entries',
  summary: "A page of an execution's log, or of what a search finds in it",
  query: entriesQuery,
  replies: { 200: { description: 'The page. A filtered one can be short, and yet have more', json: logPageReply } },
  async handle({ service, params: { executionId }, query, holdOpen }) {
    const reader = await service.console();
    const first = await logPage(await reader.log(executionId), query);
    let [page, gone]: [typeof first, AbortSignal?] = [first];
    for (const until = Date.now() + query.wait * 1000; Date.now() < until; ) {
      if (page.items.length > 0 || page.hasNewer || page.ended) break;
      gone ??= holdOpen('waits');
      await pause(POLL_MS, gone);
      if (gone.aborted) break;
      page = await logPage(await reader.log(executionId), { ...query, after: cursorOf(page.newer) });
    }
    return { ...page, older: first.older };
  },
});
