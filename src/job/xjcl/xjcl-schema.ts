import { type ElementRule, many, one, optional, type Schema } from '../xml/check-schema.js';

const props = optional('props');
const text: ElementRule = { text: true };
const named: ElementRule = { required: ['name'] };
const pair: ElementRule = { required: ['name', 'value'] };

export const XJCL_SCHEMA: Schema = {
  job: {
    required: ['name'],
    optional: ['default-application-name', 'class', 'accounting'],
    anyOrder: true,
    children: [
      optional('job-type'),
      optional('jndi-name'),
      optional('job-scheduling-criteria'),
      optional('step-scheduling-criteria'),
      optional('results-algorithms'),
      optional('substitution-props'),
      optional('run'),
      props,
      many('checkpoint-algorithm', 'listener', 'job-step'),
    ],
  },
  'job-type': text,
  'jndi-name': text,
  listener: text,
  classname: text,
  'job-scheduling-criteria': { children: [many('required-capability')] },
  'required-capability': { required: ['expression'] },
  'step-scheduling-criteria': { children: [optional('scheduling-mode')] },
  'scheduling-mode': text,
  'checkpoint-algorithm': { ...named, anyOrder: true, children: [one('classname'), props] },
  'results-algorithms': { children: [many('results-algorithm')] },
  'results-algorithm': {
    ...named,
    optional: ['required'],
    anyOrder: true,
    children: [one('classname'), optional('required'), props],
  },
  required: text,
  'substitution-props': { children: [many('prop')] },
  props: { children: [many('prop')] },
  prop: pair,
  run: { optional: ['instances', 'jvm', 'job-class'], children: [props] },

  'job-step': {
    ...named,
    optional: ['application-name'],
    anyOrder: true,
    children: [
      optional('classname'),
      optional('jndi-name'),
      optional('exec'),
      optional('env-entries'),
      optional('step-scheduling'),
      optional('checkpoint-algorithm-ref'),
      optional('batch-data-streams'),
      optional('run'),
      props,
      many('results-ref'),
    ],
  },
  'checkpoint-algorithm-ref': named,
  'results-ref': named,
  'step-scheduling': { optional: ['condition'], children: [many('returncode-expression')] },
  'returncode-expression': { required: ['step', 'operator', 'value'] },
  'batch-data-streams': { children: [many('bds')] },
  bds: { anyOrder: true, children: [one('logical-name'), one('impl-class'), props] },
  'logical-name': text,
  'impl-class': text,
  exec: { required: ['executable'], children: [many('arg')] },
  arg: { required: ['line'] },
  'env-entries': { children: [many('env-var')] },
  'env-var': pair,
};
