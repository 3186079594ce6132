import { andThen } from '../../engine/awaitable.js';
import { decodeState, encodeState } from '../../engine/state-codec.js';
import type { ItemReader, RawRecord } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { ReaderPattern } from '../../job/grid/framework.js';
import type { BatchDataInputStream } from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';
import { engineMessages } from '../../messages/catalogue/engine.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { framerFor, packed, unpacked } from '../files/envelope.js';
import { patternOf } from './pattern.js';

/** One of our readers, and the view of it that a pattern gets. */
export interface PatternSource<Input> {
  /** What messages call the file. */
  readonly name: string;
  readonly reader: ItemReader;
  readonly input: Input;
  /** The raw pieces that `input` has given out, which the stream empties before each record. */
  readonly taken: RawRecord[];
}

export async function patternReader<Input>(
  owner: string,
  context: ArtifactContext,
  { name, reader, input, taken }: PatternSource<Input>,
): Promise<BatchDataInputStream> {
  const pattern = await patternOf<ReaderPattern<Input, unknown>>(owner, context, 'fetchRecord');
  const hasHeader = new Settings(owner, context.properties).boolean('PROCESS_HEADER') ?? true;
  let saved: unknown = null;
  let header: readonly RawRecord[] = [];

  async function readHeader(): Promise<void> {
    await reader.open?.(null);
    taken.length = 0;
    if (hasHeader) await pattern.processHeader?.(input);
    header = taken.splice(0);
  }

  function checked(record: unknown): unknown {
    if (record === undefined) throw new BatchError(engineMessages.undefinedItem('fetchRecord', 'end the input'));
    if (record === null && (reader.progress?.() ?? 1) < 1)
      context.log.warn(formatMessage(gridMessages.endedEarly(name)));
    return record;
  }

  return {
    initialize: () => pattern.initialize?.(context.properties),
    positionAtInitialCheckpoint: readHeader,
    internalizeCheckpointInformation(token) {
      saved = decodeState(token);
    },
    async positionAtCurrentCheckpoint() {
      if (hasHeader && pattern.processHeader) await readHeader();
      await reader.open?.(saved);
    },
    fetchHeader: () => pattern.fetchHeader?.() ?? null,
    read() {
      taken.length = 0;
      return andThen(pattern.fetchRecord(input), checked);
    },
    lastRecord: () => under(header, joined(taken)),
    progress: () => reader.progress?.(),
    externalizeCheckpointInformation: async () => encodeState(await reader.checkpointInfo?.()),
    close: () => reader.close?.(),
  };
}

/** A file of rejects must begin with what the pattern reads as its header. */
function under(header: readonly RawRecord[], record: RawRecord | undefined): RawRecord | undefined {
  if (!record || header.length === 0) return record;
  const envelope = () => {
    const inner = record.form?.envelope() ?? {};
    const frame = framerFor(inner);
    return { ...inner, head: packed(Buffer.concat([unpacked(inner.head), ...header.map(({ raw }) => frame(raw))])) };
  };
  return { ...record, form: { envelope } };
}

function joined(pieces: readonly RawRecord[]): RawRecord | undefined {
  const [first, second] = pieces;
  if (!first || !second) return first;
  const raws = pieces.map(({ raw }) => raw);
  return { ...first, raw: typeof first.raw === 'string' ? raws.join('\n') : Buffer.concat(raws as Uint8Array[]) };
}
