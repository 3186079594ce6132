// A page of a log from any place in it, in a time that does not grow with the log.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LogSoFar } from '../../operator/console/console-service.js';
import type { LogEntry, LogPage } from '../../operator/console/reports.js';
import type { Direction, NumberedBlock } from '../../repository/console/log-window.js';
import { recordsIn, timesIn } from '../activity/log-records.js';

export const LEVELS = ['info', 'warn', 'error'] as const;

/** What one request reads, in characters. A block is charged at least what its row costs. */
const MAX_SCANNED = 32 * 2 ** 20;
const LEAST_BLOCK_COST = 1024;
/** Leases and other requests get their turn after this much. */
const SCANNED_IN_A_TURN = 2 ** 19;
const MAX_ENTRY_LENGTH = 16 * 1024;
const MAX_PAGE_LENGTH = 2 ** 20;

/** A block, and the number of a record in it, from 1. With 0 it is before them all. */
export type Cursor = readonly [block: number, record: number];

export interface LogQuery {
  readonly after?: Cursor;
  readonly before?: Cursor;
  readonly from?: Cursor;
  readonly limit: number;
  readonly search?: string;
  /** The lowest that is wanted. */
  readonly level: (typeof LEVELS)[number];
}

/** A place between records: so many of the block's come before it. */
type Gap = readonly [block: number, passed: number];

const gapBefore = ([block, record]: Cursor): Gap => [block, Math.max(record - 1, 0)];
const asAfter = ([block, passed]: Gap) => `${block}.${passed}`;
const asBefore = ([block, passed]: Gap) => `${block}.${passed + 1}`;

function entriesIn(block: NumberedBlock): Omit<LogEntry, 'omitted'>[] {
  const times = timesIn(block);
  return recordsIn(block).map(({ level, logger = null, text, ...where }, index) => {
    const { stepName, partition, splitName, flowName } = where as Record<string, string | undefined>;
    const thread = stepName ? `${stepName} partition${partition}` : splitName ? `${splitName} ${flowName}` : null;
    return { cursor: `${block.id}.${index + 1}`, time: times[index] ?? '', level, logger, thread, text };
  });
}

/** Most blocks are passed over whole, without being taken apart. */
function filterOf({ search = '', level }: LogQuery) {
  const wanted = new RegExp(search.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');
  const signs = {
    info: /(?:)/,
    warn: / {3}(?:WARN |ERROR |[A-Z]{3,5}\d{4}[WE])|CWWKY003[03]I/,
    error: / {3}(?:ERROR |[A-Z]{3,5}\d{4}E)|CWWKY003[03]I/,
  };
  return {
    mayHold: ({ text }: NumberedBlock) => wanted.test(text) && signs[level].test(text),
    takes: (entry: Omit<LogEntry, 'omitted'>) =>
      LEVELS.indexOf(entry.level) >= LEVELS.indexOf(level) &&
      [entry.text, entry.logger, entry.thread].some((field) => field !== null && wanted.test(field)),
  };
}

/** `stop` is where the next page begins, and is undefined if the log has no more in that direction. */
async function scan(log: LogSoFar, [firstId, passed]: Gap, direction: Direction, query: LogQuery) {
  const [{ mayHold, takes }, isForward] = [filterOf(query), direction === 'newer'];
  const found: LogEntry[] = [];
  let [scanned, lastTurn, length] = [0, 0, 0];
  for await (const block of log.blocksFrom(firstId, direction)) {
    if (scanned >= MAX_SCANNED) return { found, stop: [isForward ? block.id : block.id + 1, 0] as Gap };
    scanned += Math.max(block.text.length, LEAST_BLOCK_COST);
    if (scanned - lastTurn >= SCANNED_IN_A_TURN) lastTurn = await nextTurn(scanned);
    if (!mayHold(block)) continue;

    const numbered = [...entriesIn(block).entries()];
    const ahead = block.id === firstId ? numbered.filter(([index]) => index >= passed === isForward) : numbered;
    for (const [index, entry] of isForward ? ahead : ahead.reverse()) {
      if (!takes(entry)) continue;
      if (found.length >= query.limit || length >= MAX_PAGE_LENGTH)
        return { found, stop: [block.id, isForward ? index : index + 1] as Gap };
      const text = entry.text.slice(0, MAX_ENTRY_LENGTH);
      found.push({ ...entry, text, omitted: entry.text.length - text.length });
      length += text.length;
    }
  }
  return { found };
}

export async function logPage(log: LogSoFar, query: LogQuery): Promise<LogPage> {
  const [end, ended]: [Gap, boolean] = [[log.lastId + 1, 0], log.hasEnded];
  const forwardFrom = query.after ?? (query.from && gapBefore(query.from));
  if (forwardFrom) {
    const { found, stop } = await scan(log, forwardFrom, 'newer', query);
    const older = forwardFrom[0] === 0 ? null : asBefore(forwardFrom);
    return { items: found, older, newer: asAfter(stop ?? end), hasNewer: stop !== undefined, ended };
  }
  const start = query.before && query.before[0] <= log.lastId ? gapBefore(query.before) : end;
  const { found, stop } = await scan(log, start, 'older', query);
  const older = stop ? asBefore(stop) : null;
  return { items: found.reverse(), older, newer: asAfter(start), hasNewer: start !== end, ended };
}
