// The part that each log of an execution is filling is on record, so whoever ends the execution can publish it.
import type { LogThread } from '../../job/events.js';
import { jsonBytes, parseJson } from '../columns.js';
import type { Tables } from '../schema.js';
import type { JobEvents } from './job-events.js';

/** Even if JSON spends six bytes on each, this many characters fit a queue manager's default message. */
const PIECE_LENGTH = 500_000;

/** One of an execution's logs: the job's own, a flow's or a partition's. */
export interface LogOfThread {
  /** Below the execution's log folder, with a trailing slash unless it is empty. */
  readonly folder: string;
  readonly thread: LogThread;
}

export const partPathOf = (folder: string, partNumber: number): string => `${folder}part.${partNumber}.log`;

function openParts(tx: Tables, { ids }: JobEvents, folder?: string) {
  const parts = tx.selectFrom('OPENLOGPART').selectAll().where('FK_JOBEXECID', '=', ids.executionId);
  // The job's own log comes last.
  return (folder === undefined ? parts.orderBy('FOLDER', 'desc') : parts.where('FOLDER', '=', folder)).execute();
}

/** For each block that is saved. Publishes the part before it, if the block begins a new one. */
export async function noteLogBlock(
  tx: Tables,
  events: JobEvents,
  { folder, thread, partNumber }: LogOfThread & { readonly partNumber: number },
  blockId: number,
): Promise<void> {
  const [open] = await openParts(tx, events, folder);
  if (open?.PARTNUM === partNumber) return;
  if (open) await closePart(tx, events, open, false);
  const part = { FOLDER: folder, PARTNUM: partNumber, FIRSTBLOCKID: blockId, THREAD: jsonBytes(thread) };
  await tx
    .insertInto('OPENLOGPART')
    .values({ FK_JOBEXECID: events.ids.executionId, ...part })
    .execute();
}

/** Publishes the last part of the log in `folder`, or of every log that is still open. */
export async function closeLogs(tx: Tables, events: JobEvents, folder?: string): Promise<void> {
  for (const part of await openParts(tx, events, folder)) await closePart(tx, events, part, true);
}

type OpenPart = Awaited<ReturnType<typeof openParts>>[number];

async function closePart(tx: Tables, events: JobEvents, part: OpenPart, isFinal: boolean): Promise<void> {
  const { FK_JOBEXECID, FOLDER, PARTNUM, FIRSTBLOCKID } = part;
  const blocks = await tx
    .selectFrom('JOBLOGBLOCK')
    .select('CONTENT')
    .where((row) => row.and({ FK_JOBEXECID, PARTPATH: partPathOf(FOLDER, PARTNUM) }))
    .where('BLOCKID', '>=', FIRSTBLOCKID)
    .orderBy('BLOCKID')
    .execute();
  const pieces = piecesOf(Buffer.concat(blocks.map(({ CONTENT }) => CONTENT)).toString());
  for (const [index, contents] of pieces.entries()) {
    await events.add(tx, 'execution/jobLogPart', [FK_JOBEXECID, FIRSTBLOCKID, index], {
      ...events.ids,
      appName: events.instance.jobName,
      partNumber: PARTNUM,
      finalLog: isFinal && index === pieces.length - 1,
      ...parseJson<LogThread>(part.THREAD),
      ...(index > 0 && { pieceNumber: index + 1 }),
      contents,
    });
  }
  await tx
    .deleteFrom('OPENLOGPART')
    .where((row) => row.and({ FK_JOBEXECID, FOLDER }))
    .execute();
}

/** The lines of each piece. Only a line that is longer than a piece is broken. */
function piecesOf(text: string): string[][] {
  const pieces: string[][] = [];
  for (let rest = text; rest !== ''; ) {
    const lineEnd = rest.lastIndexOf('\n', PIECE_LENGTH);
    const end = lineEnd === -1 ? PIECE_LENGTH : lineEnd;
    pieces.push(rest.slice(0, end).split('\n'));
    rest = rest.slice(lineEnd === -1 ? end : end + 1);
  }
  return pieces;
}
