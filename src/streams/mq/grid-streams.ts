// What job files get for `mqReader` and `mqWriter`: in a step from xJCL, they are batch data streams.
import { decodeState, encodeState } from '../../engine/state-codec.js';
import type { ItemReader, ItemWriter, Restartable } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { BatchDataInputStream, BatchDataOutputStream, BatchDataStream } from '../../job/grid/programming-model.js';
import { mqReader } from './mq-reader.js';
import { mqWriter } from './mq-writer.js';

function streamOver(artifact: Restartable): BatchDataStream {
  let saved: unknown = null;
  return {
    positionAtInitialCheckpoint: () => artifact.open?.(null),
    internalizeCheckpointInformation(token) {
      saved = decodeState(token);
    },
    positionAtCurrentCheckpoint: () => artifact.open?.(saved),
    externalizeCheckpointInformation: async () => encodeState(await artifact.checkpointInfo?.()),
    close: () => artifact.close?.(),
  };
}

export function mqReaderOrStream(context: ArtifactContext): ItemReader | BatchDataInputStream {
  const reader = mqReader(context);
  if (!context.grid) return reader;
  return { ...streamOver(reader), read: reader.readItem, lastRecord: reader.lastRecord, progress: reader.progress };
}

export function mqWriterOrStream(context: ArtifactContext): ItemWriter | BatchDataOutputStream {
  const writer = mqWriter(context);
  return context.grid ? { ...streamOver(writer), write: (record: unknown) => writer.writeItems([record]) } : writer;
}
