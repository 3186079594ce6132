export type { OverrideRequest } from './engine/overrides.js';
export { type Application, defineApplication, type JobDefinition } from './job/application.js';
export type {
  ArtifactFactory,
  Awaitable,
  Batchlet,
  CheckpointAlgorithm,
  Decider,
  ItemProcessor,
  ItemReader,
  ItemWriter,
  JobListener,
  PartitionAnalyzer,
  PartitionCollector,
  PartitionMapper,
  PartitionPlan,
  PartitionReducer,
  RawRecord,
  Restartable,
  StepListener,
} from './job/artifacts.js';
export type { ElementBuilder } from './job/builder/element-builder.js';
export {
  type Deferred,
  jobProperty,
  type PropertyValue,
  parameter,
  partitionProperty,
  systemProperty,
} from './job/builder/expressions.js';
export {
  type DecisionBuilder,
  decision,
  type FlowBuilder,
  flow,
  type SplitBuilder,
  split,
} from './job/builder/flow.js';
export type { PropertyValues } from './job/builder/inline.js';
export { type JobBuilder, job } from './job/builder/job.js';
export {
  type ChunkStepBuilder,
  type RetryOptions,
  type SkipOptions,
  type StepBuilder,
  step,
} from './job/builder/step.js';
export {
  type ArtifactContext,
  type JobContext,
  type Logger,
  type PartitionInfo,
  type Properties,
  type StepContext,
  withProperties,
} from './job/context.js';
export type { DataSource, Dialect, InsertTarget, SqlRow, SqlValue } from './job/data-source.js';
export {
  type BatchEvent,
  type EventName,
  type Subscriber,
  type SubscriberContext,
  type SubscriberOptions,
  subscribe,
} from './job/events.js';
export type * from './job/grid/framework.js';
export * from './job/grid/life-cycle-listener.js';
export * from './job/grid/parallel.js';
export * from './job/grid/programming-model.js';
export type { CallHosted, Service, ServiceContext } from './job/services.js';
export type { BatchStatus, Metrics, StepExecution } from './job/status.js';
export { BadRecordError, BatchError, FileError, InvalidInputError, SqlError } from './messages/errors.js';
export { MqError } from './messaging/mq/mq-error.js';
export * from './operator/errors.js';
export type { JobExecution, JobInstance, JobOperator, JobParameters } from './operator/job-operator.js';
export type { RejectChoice, ShownReject } from './operator/rejects/reject-desk.js';
export { Decimal, type DecimalLike } from './records/decimal.js';
export type { Rounding } from './records/rounding.js';
export { createJobOperator, type JobOperatorOptions } from './server/embed.js';
export { routingWriter } from './streams/built-ins.js';
export {
  type CobolInput,
  type CobolOptions,
  type CobolResult,
  cobolBatchlet,
  cobolProcessor,
  cobolStub,
} from './streams/cobol/index.js';
export { commandBatchlet } from './streams/command/command-batchlet.js';
export { csvReader } from './streams/csv/csv-reader.js';
export { csvWriter } from './streams/csv/csv-writer.js';
export { type KeyedDataSet, openKeyed } from './streams/data-sets/keyed.js';
export { listMembers, memberReader } from './streams/data-sets/member-reader.js';
export { fileRangeMapper } from './streams/file-range-mapper.js';
export type { FileReader } from './streams/files/file-reader.js';
export type { FileWriter } from './streams/files/file-writer.js';
export { consoleBatchlet, dfsortBatchlet, jesBatchlet, writeToConsole } from './streams/jes/batchlets.js';
export { jsonLinesReader } from './streams/json-lines/json-lines-reader.js';
export { jsonLinesWriter } from './streams/json-lines/json-lines-writer.js';
export type { MqEnvelope, ReceivedEnvelope } from './streams/mq/envelope.js';
export { mqReader } from './streams/mq/mq-reader.js';
export { mqWriter } from './streams/mq/mq-writer.js';
export { recordReader } from './streams/records/record-reader.js';
export { recordWriter } from './streams/records/record-writer.js';
export { routeBy } from './streams/routing/routing-writer.js';
export { sortBatchlet } from './streams/sort/sort-batchlet.js';
export { keyRangeMapper } from './streams/sql/key-range-mapper.js';
export { sqlBatchlet } from './streams/sql/sql-batchlet.js';
export { sqlReader } from './streams/sql/sql-reader.js';
export { sqlWriter } from './streams/sql/sql-writer.js';
export { textReader } from './streams/text/text-reader.js';
export { textWriter } from './streams/text/text-writer.js';
export { waitForFile } from './streams/wait/wait-for-file.js';
export { withDefaults } from './streams/with-defaults.js';
export { CobolError } from './zos/cobol/cobol-error.js';
export type { Member } from './zos/data-sets/directory.js';
