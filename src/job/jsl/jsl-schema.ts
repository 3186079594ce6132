import { type ElementRule, many, one, optional, type Schema } from '../xml/check-schema.js';

export const JAKARTA_NAMESPACE = 'https://jakarta.ee/xml/ns/jakartaee';

/** Both have the same vocabulary. */
export const VERSION_BY_NAMESPACE: ReadonlyMap<string, string> = new Map([
  ['http://xmlns.jcp.org/xml/ns/javaee', '1.0'],
  [JAKARTA_NAMESPACE, '2.0'],
]);

const properties = optional('properties');
const listeners = optional('listeners');
const elements = many('step', 'flow', 'split', 'decision');
const transitions = many('next', 'end', 'fail', 'stop');
const artifact: ElementRule = { required: ['ref'], children: [properties] };
const errorFilter: ElementRule = { children: [many('include', 'exclude')] };

export const JSL_SCHEMA: Schema = {
  job: { required: ['id'], optional: ['version', 'restartable'], children: [properties, listeners, elements] },
  step: {
    required: ['id'],
    optional: ['next', 'start-limit', 'allow-start-if-complete'],
    children: [properties, listeners, optional('batchlet', 'chunk'), optional('partition'), transitions],
  },
  flow: { required: ['id'], optional: ['next'], children: [elements, transitions] },
  split: { required: ['id'], optional: ['next'], children: [many('flow')] },
  decision: { required: ['id', 'ref'], children: [properties, transitions] },

  next: { required: ['on', 'to'] },
  end: { required: ['on'], optional: ['exit-status'] },
  fail: { required: ['on'], optional: ['exit-status'] },
  stop: { required: ['on'], optional: ['exit-status', 'restart'] },

  properties: { optional: ['partition'], children: [many('property')] },
  property: { required: ['name', 'value'] },
  listeners: { children: [many('listener')] },
  listener: artifact,
  batchlet: artifact,

  chunk: {
    optional: ['item-count', 'time-limit', 'checkpoint-policy', 'skip-limit', 'retry-limit'],
    children: [
      one('reader'),
      optional('processor'),
      one('writer'),
      optional('checkpoint-algorithm'),
      optional('skippable-exception-classes'),
      optional('retryable-exception-classes'),
      optional('no-rollback-exception-classes'),
    ],
  },
  reader: artifact,
  processor: artifact,
  writer: artifact,
  'checkpoint-algorithm': artifact,
  'skippable-exception-classes': errorFilter,
  'retryable-exception-classes': errorFilter,
  'no-rollback-exception-classes': errorFilter,
  include: { required: ['class'] },
  exclude: { required: ['class'] },

  partition: {
    children: [optional('mapper', 'plan'), optional('collector'), optional('analyzer'), optional('reducer')],
  },
  plan: { optional: ['partitions', 'threads'], children: [many('properties')] },
  mapper: artifact,
  collector: artifact,
  analyzer: artifact,
  reducer: artifact,
};
