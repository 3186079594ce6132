import { Readable } from 'node:stream';
import type { Context } from 'koa';

/**
 * Sends the headers now, since the first text may be long in coming. So all that can refuse the request must have been
 * checked. If `chunks` fails, the connection is cut, and no client takes a part for the whole.
 */
export function openStream(ctx: Context, type: string, chunks: AsyncIterable<string>): Readable {
  // The second keeps nginx from holding back what should be live.
  ctx.set({ 'Content-Type': type, 'X-Accel-Buffering': 'no' });
  ctx.flushHeaders();
  return Readable.from(chunks, { objectMode: false });
}

export async function* textOf(blocks: AsyncIterable<{ readonly text: string }>): AsyncGenerator<string> {
  for await (const { text } of blocks) yield text;
}
