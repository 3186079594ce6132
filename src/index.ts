export type { ElementBuilder } from './job/builder/element-builder.js';
export { jobProperty, parameter, partitionProperty, systemProperty } from './job/builder/expressions.js';
export { decision, flow, split } from './job/builder/flow.js';
export { type JobBuilder, job } from './job/builder/job.js';
export { type ChunkStepBuilder, type StepBuilder, step } from './job/builder/step.js';
export { Decimal, type DecimalLike } from './records/decimal.js';
export type { Rounding } from './records/rounding.js';
