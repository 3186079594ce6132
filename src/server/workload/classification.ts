// Compute Grid's classification: the first rule that a job satisfies gives it its transaction class.
import { allElements, type Job } from '../../job/model.js';
import { workloadMessages } from '../../messages/catalogue/workload.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { namesIn, parseSelector, type Selector } from '../../messaging/selector/index.js';
import type { InstanceRecord } from '../../repository/instances.js';
import type { JobTerms } from '../../repository/scheduler/job-terms.js';
import type { WorkloadClasses } from '../../repository/workload/classes.js';

const OPERANDS = [
  'submitterid',
  'submittergroup',
  'jobname',
  'jobclass',
  'appname',
  'apptype',
  'platform',
  'accounting',
] as const;

export interface ClassificationRule {
  readonly transactionClass: string;
  readonly matches: Selector;
}

export interface WorkloadPolicy {
  readonly rules: readonly ClassificationRule[];
  readonly defaultClass: string;
  /** Both by transaction class. */
  readonly serviceClasses: ReadonlyMap<string, { readonly name: string; readonly nice?: number }>;
  readonly reportClasses: ReadonlyMap<string, { readonly name: string }>;
  /** Set if servants join work units. */
  readonly collectionName?: string;
}

export const policyOfOneClass = (defaultClass: string): WorkloadPolicy => ({
  rules: [],
  defaultClass,
  serviceClasses: new Map(),
  reportClasses: new Map(),
});

/** A selector takes an unknown name for NULL, so a misspelt one would never match, and nobody would know. */
export function parseRule(text: string): Selector {
  const selector = parseSelector(text);
  const unknown = namesIn(text).find((name) => !OPERANDS.some((operand) => operand === name));
  if (unknown === undefined) return selector;
  throw new InvalidInputError(workloadMessages.unknownOperand(unknown, OPERANDS, didYouMean(unknown, OPERANDS)));
}

export interface Classified {
  readonly instance: Pick<InstanceRecord, 'submitter' | 'submitterGroups' | 'jobName' | 'source'>;
  readonly terms: Pick<JobTerms, 'jobClass' | 'accounting'>;
  readonly model: Job;
}

export function classify(policy: WorkloadPolicy, { instance, terms, model }: Classified): WorkloadClasses {
  const steps = [...allElements(model.elements)].filter((element) => element.kind === 'step');
  const facts = {
    submitterid: instance.submitter,
    jobname: instance.jobName,
    jobclass: terms.jobClass,
    appname: instance.source.appName,
    apptype: steps.every((step) => step.grid?.isNative) ? 'GridUtility' : 'J2EE',
    platform: (process.platform as string) === 'os390' ? 'zos' : 'distributed',
    accounting: terms.accounting,
  };
  const groups = instance.submitterGroups?.length ? instance.submitterGroups : [''];
  const rule = policy.rules.find(({ matches }) =>
    groups.some((submittergroup) => matches({ properties: { ...facts, submittergroup } })),
  );
  const transactionClass = rule?.transactionClass ?? policy.defaultClass;
  return {
    transactionClass,
    serviceClass: policy.serviceClasses.get(transactionClass)?.name ?? transactionClass,
    reportClass: policy.reportClasses.get(transactionClass)?.name ?? '',
  };
}
