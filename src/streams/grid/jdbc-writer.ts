import { andThen } from '../../engine/awaitable.js';
import type { ArtifactContext } from '../../job/context.js';
import type { SqlValue } from '../../job/data-source.js';
import type { JDBCWriterPattern, PreparedStatement } from '../../job/grid/framework.js';
import type { BatchDataOutputStream } from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import { nativeCall } from './jdbc-call.js';
import { jdbcSource } from './jdbc-source.js';
import { patternOf } from './pattern.js';

const OWNER = 'JDBCWriter';
const DEFAULT_BATCH = 20;

export async function jdbcWriter(context: ArtifactContext): Promise<BatchDataOutputStream> {
  const pattern = await patternOf<JDBCWriterPattern>(OWNER, context, 'getSQLQuery');
  const database = jdbcSource(OWNER, context);
  const settings = new Settings(OWNER, context.properties);
  // In a batch, one record's error would be blamed on another.
  const skips = Boolean(settings.integer('com.ibm.batch.bds.skip.count'));
  const batchSize = skips ? 1 : (settings.integer('batch_interval', 1) ?? DEFAULT_BATCH);
  let name = OWNER;
  let batch: SqlValue[][] = [];
  /** A step that catches the error of a batch must not commit without the good records in it. */
  let lost: { readonly error: unknown } | undefined;

  async function flush(): Promise<void> {
    if (lost) throw lost.error;
    const rows = batch;
    batch = [];
    try {
      if (rows.length > 0)
        await database.executeMany(nativeCall(pattern.getSQLQuery(), database.dialect, 'effect'), rows);
    } catch (error) {
      if (batchSize > 1) lost = { error };
      throw error;
    }
  }

  function add(values: SqlValue[]): Promise<void> | undefined {
    const unset = Array.from(values).indexOf(undefined);
    if (unset !== -1) throw new BatchError(gridMessages.unsetPlaceholder(name, unset + 1));
    return batch.push(values) >= batchSize ? flush() : undefined;
  }

  return {
    initialize(logicalName) {
      [name, batch, lost] = [logicalName, [], undefined];
      return pattern.initialize?.(context.properties);
    },
    write(record) {
      let values: SqlValue[] = [];
      const statement: PreparedStatement = {
        setObject(position, value) {
          values[position - 1] = value;
        },
        setValues(...all) {
          values = all;
        },
      };
      return andThen(pattern.writeRecord(statement, record), () => add(values));
    },
    flush,
    externalizeCheckpointInformation: () => '',
  };
}

jdbcWriter.sqlOnly = true;
