// The classes that an application gives to the steps and streams of IBM's batch framework.
import type { Awaitable } from '../artifacts.js';
import type { Properties } from '../context.js';
import type { SqlRow, SqlValue } from '../data-source.js';
import type { ReturnCode } from './programming-model.js';

/** What a method returns when the framework only waits for it. */
type Done = unknown;

interface Initialized {
  /** With the properties of its step or stream: at the start, on a restart, and on each retry. */
  initialize?(properties: Properties): Done;
}

/** The class in `BATCHRECORDPROCESSOR`. */
export interface BatchRecordProcessor<In = unknown, Out = unknown> extends Initialized {
  /** Null writes nothing. In a threshold step, it marks the record as in error. */
  processRecord(record: In): Awaitable<Out | null>;
  /** Gives the step's return code. */
  completeProcessing?(): Awaitable<ReturnCode>;
}

/** The class in `threshold_policy`. */
export interface ThresholdPolicy extends Initialized {
  isThresholdReached(recordsInError: number, recordsProcessed: number): boolean;
}

export interface TextInput {
  /** Without its line end. Null at the end of the file. */
  readLine(): string | null;
}

export interface ByteInput {
  /** Null at the end of the file. A file that ends inside these bytes fails the step. */
  read(length: number): Buffer | null;
  /** As `read`, but gives what is left if that is less. */
  readUpTo(length: number): Buffer | null;
}

export interface ReaderPattern<Input, Item> extends Initialized {
  /** At the top of the file, on a restart too. */
  processHeader?(input: Input): Done;
  fetchHeader?(): unknown;
  /** Only null ends the input. */
  fetchRecord(input: Input): Awaitable<Item | null>;
}

export type FileReaderPattern<Item = unknown> = ReaderPattern<TextInput, Item>;
export type ByteReaderPattern<Item = unknown> = ReaderPattern<ByteInput, Item>;

export interface TextOutput {
  write(text: string): void;
  newLine(): void;
}

export interface ByteOutput {
  write(bytes: Uint8Array): void;
}

export interface WriterPattern<Output, Item> extends Initialized {
  /** Once, before the first record. `header` is what the step passed on, or else null. */
  writeHeader?(output: Output, header: unknown): Done;
  writeRecord(output: Output, record: Item): Done;
}

export type FileWriterPattern<Item = unknown> = WriterPattern<TextOutput, Item>;
export type ByteWriterPattern<Item = unknown> = WriterPattern<ByteOutput, Item>;

export interface RecordInput {
  /** One record of a data set, without an RDW. Null at the end. */
  read(): Buffer | null;
}

export interface RecordOutput {
  /** One record. A short one for a fixed data set is filled with zeros. */
  write(record: Uint8Array): void;
}

export type RecordOrientedDatasetReaderPattern<Item = unknown> = ReaderPattern<RecordInput, Item>;
export type RecordOrientedDatasetWriterPattern<Item = unknown> = WriterPattern<RecordOutput, Item>;

/** SQL, alone or with values for its `?` placeholders. */
export type JDBCQuery = string | { readonly sql: string; readonly values: readonly SqlValue[] };

export interface JDBCReaderPattern<Item = unknown, Row = SqlRow> extends Initialized {
  /** Ordered by a unique key. */
  getInitialLookupQuery(): JDBCQuery;
  fetchRecord(row: Row): Awaitable<Item>;
  /** Names the last row that was fetched. */
  getRestartTokens(): string;
  /** The rows after the one that `token` names, in the same order. */
  getRestartQuery(token: string): JDBCQuery;
}

export interface PreparedStatement {
  /** Positions count from 1. */
  setObject(position: number, value: SqlValue): void;
  /** Sets them all, in order. */
  setValues(...values: SqlValue[]): void;
}

export interface JDBCWriterPattern<Item = unknown> extends Initialized {
  getSQLQuery(): string;
  writeRecord(statement: PreparedStatement, record: Item): Done;
}
