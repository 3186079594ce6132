import { type ArtifactFactory, type ItemWriter, UNJOINED_PART } from '../job/artifacts.js';
import type { ArtifactContext } from '../job/context.js';
import { fileMessages } from '../messages/catalogue/files.js';
import { BatchError } from '../messages/errors.js';
import { encodeState } from './state-codec.js';

/** Has a writer merge its partitions' output. A step must not complete while that output still lies in parts. */
export async function joinWriterOutput(
  factory: ArtifactFactory,
  context: ArtifactContext,
  checkpoints: readonly unknown[],
) {
  if (factory.joinPartitions) await factory.joinPartitions(context, checkpoints);
  else if (encodeState(checkpoints).includes(`"${UNJOINED_PART}":true`)) {
    const wrapper = (await factory(context)) as ItemWriter;
    if (!wrapper.joinPartitions) throw new BatchError(fileMessages.partsNotJoined());
    await wrapper.joinPartitions(checkpoints);
  }
}
