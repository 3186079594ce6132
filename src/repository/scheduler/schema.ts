import type { Timestamp } from '../schema.js';

export interface SavedJobTable {
  NAME: string;
  AMCNAME: string | null;
  /** Set instead of the text, for a job of the application. */
  JOBXMLNAME: string | null;
  JOBXML: Buffer | null;
  SAVEDBY: string;
  UPDATETIME: Timestamp;
}

export interface SchedulerSchema {
  SAVEDJOB: SavedJobTable;
}
