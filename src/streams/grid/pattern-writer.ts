import { andThen } from '../../engine/awaitable.js';
import { decodeState, encodeState } from '../../engine/state-codec.js';
import type { Awaitable, ItemWriter } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { WriterPattern } from '../../job/grid/framework.js';
import type { BatchDataOutputStream } from '../../job/grid/programming-model.js';
import { patternOf } from './pattern.js';

/** One of our writers, and how a pattern's output becomes its items. */
export interface PatternSink<Output, Piece> {
  readonly writer: ItemWriter<Piece>;
  /** What one call of the pattern writes to. */
  outputTo(pieces: Piece[]): Output;
}

export async function patternWriter<Output, Piece>(
  owner: string,
  context: ArtifactContext,
  { writer, outputTo }: PatternSink<Output, Piece>,
): Promise<BatchDataOutputStream> {
  const pattern = await patternOf<WriterPattern<Output, unknown>>(owner, context, 'writeRecord');
  let saved: unknown = null;
  let isHeaderDue = false;

  /** Nothing reaches the file unless the whole call succeeds. */
  function whole(call: (output: Output) => unknown): Awaitable<unknown> {
    const pieces: Piece[] = [];
    return andThen(call(outputTo(pieces)), () => writer.writeItems(pieces));
  }

  function writeHeader(header: unknown = null): Awaitable<unknown> {
    if (!isHeaderDue) return undefined;
    isHeaderDue = false;
    return whole((output) => pattern.writeHeader?.(output, header));
  }

  return {
    initialize: () => pattern.initialize?.(context.properties),
    positionAtInitialCheckpoint() {
      isHeaderDue = true;
      return writer.open?.(null);
    },
    internalizeCheckpointInformation(token) {
      saved = decodeState(token);
    },
    positionAtCurrentCheckpoint() {
      isHeaderDue = false;
      return writer.open?.(saved);
    },
    writeHeader,
    write: (record) => andThen(writeHeader(), () => whole((output) => pattern.writeRecord(output, record))),
    flush: () => writeHeader(),
    externalizeCheckpointInformation: async () => encodeState(await writer.checkpointInfo?.()),
    close: () => writer.close?.(),
  };
}
