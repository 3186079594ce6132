import { decodeState, encodeState } from '../../engine/state-codec.js';
import type { PartitionMapper } from '../../job/artifacts.js';
import type { ArtifactContext, Properties } from '../../job/context.js';
import type { SqlValue } from '../../job/data-source.js';
import { Settings } from '../../job/settings.js';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError } from '../../messages/errors.js';
import { KeyedQuery } from './keyed-query.js';

/** `from` is in the range and `before` is not. The first and last ranges are open, so that no key is left out. */
export interface KeyRange {
  readonly key: readonly string[];
  readonly from?: readonly SqlValue[];
  readonly before?: readonly SqlValue[];
}

const PLAN_PROPERTY = 'zbatch.keyRange';
const MOST_PARTITIONS = 10_000;

export function keyRangeIn(plan: Properties | undefined): KeyRange | undefined {
  const text = plan?.[PLAN_PROPERTY];
  return text === undefined ? undefined : (decodeState(text) as KeyRange);
}

/** Splits the rows of the step's `sqlReader` into ranges of its key that hold about as many rows each. */
export function keyRangeMapper(context: ArtifactContext): PartitionMapper {
  const settings = new Settings('keyRangeMapper', context.properties).allowOnly([
    'partitions',
    'threads',
    'keyColumns',
  ]);
  settings.required('partitions');
  const partitions = settings.integer('partitions', 1) ?? 1;
  if (partitions > MOST_PARTITIONS) throw settings.invalid('partitions', `at most ${MOST_PARTITIONS}`);
  const threads = settings.integer('threads');
  const keyColumns = settings.integer('keyColumns', 1);
  return {
    async mapPartitions(stored) {
      if (stored) return stored;
      const { reader } = context.step;
      if (!reader?.properties.query) throw new InvalidInputError(sqlStreamMessages.noQueryToSplit());
      const query = new KeyedQuery(context, reader);
      await query.refuseNullKeys();
      const cuts = (await query.splitKeys(partitions)).map((values) => values.slice(0, keyColumns));
      const edges = [...new Map(cuts.map((cut) => [encodeState(cut), cut])).values()];
      const partitionProperties = [undefined, ...edges].map((from, index) => {
        const range: KeyRange = { key: query.key.slice(0, keyColumns), from, before: edges[index] };
        return { [PLAN_PROPERTY]: encodeState(range) };
      });
      return { partitions: partitionProperties.length, threads, partitionProperties };
    },
  };
}
