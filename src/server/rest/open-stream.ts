import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from 'koa';

const TURN_MS = 20;

/**
 * Sends the headers now, since the first text may be long in coming. So all that can refuse the request must have been
 * checked. If `chunks` fails, the connection is cut, and no client takes a part for the whole.
 */
export function openStream(ctx: Context, type: string, chunks: AsyncIterable<string | Uint8Array>): Readable {
  // The second keeps nginx from holding back what should be live.
  ctx.set({ 'Content-Type': type, 'X-Accel-Buffering': 'no' });
  ctx.flushHeaders();
  return Readable.from(takingTurns(chunks), { objectMode: false });
}

/** SQLite and a fast client may never make a long answer wait, and other requests must get their turn. */
async function* takingTurns(chunks: AsyncIterable<string | Uint8Array>): AsyncGenerator<string | Uint8Array> {
  let turnEnds = performance.now() + TURN_MS;
  for await (const chunk of chunks) {
    if (chunk.length > 0) yield chunk;
    if (performance.now() < turnEnds) continue;
    await nextTurn();
    turnEnds = performance.now() + TURN_MS;
  }
}

export async function* textOf(blocks: AsyncIterable<{ readonly text: string }>): AsyncGenerator<string> {
  for await (const { text } of blocks) yield text;
}
