import { bigint, blob, char, clob, integer, optional, type TableDeclaration, varchar } from './declarations.js';

export const POSITION_WIDTH = 2048;

const key = { instance_uuid: char(36), step_name: varchar(256), partition_number: integer, generation: integer };

/** The two tables that zbatch keeps in each data source. */
export const CHECKPOINT_TABLES: readonly TableDeclaration[] = [
  {
    name: 'zbatch_checkpoint',
    columns: { ...key, fence: bigint, commit_number: bigint, state: optional(clob) },
    primaryKey: Object.keys(key),
  },
  {
    name: 'zbatch_reject',
    columns: {
      ...key,
      record_number: bigint,
      step_execution_id: bigint,
      phase: varchar(16),
      input_position: optional(varchar(POSITION_WIDTH)),
      raw_type: optional(varchar(8)),
      raw_data: optional(blob),
      cause: blob,
      details: optional(blob),
    },
    primaryKey: [...Object.keys(key), 'record_number'],
  },
];
