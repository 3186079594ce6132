import { xmlMessages } from '../../messages/catalogue/job.js';
import { xjclMessages } from '../../messages/catalogue/xjcl.js';
import type { ArtifactRef, Job, Property, SourceLocation, Step } from '../model.js';
import { literal } from '../substitution.js';
import { childNamed, childrenNamed, type XmlElement } from '../xml/parse-xml.js';
import { toStep } from './step-to-model.js';
import { type Props, toProperties, type Values } from './values.js';

/** A `<run>` element. */
export interface Run {
  /** The step that holds it. Absent for the job's own. */
  readonly step?: string;
  readonly instances: 'single' | 'multiple';
  readonly jvm: 'single' | 'multiple';
  readonly jobClass: string | undefined;
  readonly properties: readonly Property[];
  readonly location: SourceLocation;
}

export function toJob(job: XmlElement, values: Values): Job {
  const id = values.filled(values.attribute(job, 'name'));
  const props = values.props(job);
  values.choice(values.child(childNamed(job, 'step-scheduling-criteria'), 'scheduling-mode'), ['sequential']);
  values.choice(props.get('com.ibm.websphere.batch.transaction.policy'), ['GLOBAL', 'LOCAL']);
  const listeners = childrenNamed(job, 'listener').map((listener) => values.artifact(values.textOf(listener), props));
  const elements = stepsOf(job, values);
  const properties = [...toProperties(props), ...schedulingOf(job, values), ...secretsOf(props, values)];
  return { id, properties, listeners, elements, location: job.location };
}

/** The application that the job asks for. An OSGi one is `osgi:name:version`. */
export function applicationOf(job: XmlElement, values: Values): string {
  const ofFirstStep = values.attribute(childNamed(job, 'job-step'), 'application-name');
  const named = values.attribute(job, 'default-application-name') ?? ofFirstStep ?? values.attribute(job, 'name');
  return withoutOsgi(named?.text ?? '');
}

const withoutOsgi = (name: string) => /^osgi:([^:]+)/.exec(name)?.[1] ?? name;

export function runsOf(job: XmlElement, values: Values): Run[] {
  const counts = ['single', 'multiple'] as const;
  return [job, ...childrenNamed(job, 'job-step')].flatMap((owner) =>
    childrenNamed(owner, 'run').map((run) => ({
      ...(owner !== job && { step: values.attribute(owner, 'name')?.text ?? '' }),
      instances: values.choice(values.attribute(run, 'instances'), counts) ?? 'single',
      jvm: values.choice(values.attribute(run, 'jvm'), counts) ?? 'multiple',
      jobClass: values.attribute(run, 'job-class')?.text || undefined,
      properties: toProperties(values.props(run)),
      location: run.location,
    })),
  );
}

function stepsOf(job: XmlElement, values: Values): Step[] {
  const algorithm = (element: XmlElement): ArtifactRef => {
    values.choice(values.attribute(element, 'required') ?? values.child(element, 'required'), ['Y', 'N']);
    const className = values.child(element, 'classname');
    return className ? values.artifact(className, values.props(element)) : { ref: '', properties: [] };
  };
  const results = childrenNamed(childNamed(job, 'results-algorithms'), 'results-algorithm');
  const scope = {
    values,
    checkpointAlgorithms: values.declared(childrenNamed(job, 'checkpoint-algorithm'), algorithm),
    resultsAlgorithms: values.declared(results, algorithm),
    earlierSteps: new Set<string>(),
  };
  const application = applicationOf(job, values);
  const steps = childrenNamed(job, 'job-step').map((element) => {
    const step = toStep(element, scope);
    if (scope.earlierSteps.has(step.id)) values.report(xjclMessages.declaredTwice('step', step.id), element);
    scope.earlierSteps.add(step.id);
    const own = values.attribute(element, 'application-name');
    if (own && !step.grid?.isNative && withoutOsgi(own.text) !== application)
      values.report(xjclMessages.otherApplication(step.id, own.text), own);
    return step;
  });
  if (steps.length === 0) values.report(xmlMessages.missingElement(['job-step'], 'job'), job);
  return steps.map((step, index) => {
    const next = steps[index + 1];
    return next ? { ...step, next: literal(next.id) } : step;
  });
}

function schedulingOf(job: XmlElement, values: Values): Property[] {
  const required = childrenNamed(childNamed(job, 'job-scheduling-criteria'), 'required-capability').map((element) =>
    values.filled(values.attribute(element, 'expression')),
  );
  const settings = {
    'zbatch.jobClass': values.attribute(job, 'class')?.text,
    'zbatch.accounting': values.attribute(job, 'accounting')?.text,
    'zbatch.requires': required.length > 1 ? required.map((each) => `(${each})`).join(' AND ') : required[0],
  };
  return Object.entries(settings).flatMap(([name, text]) => (text ? { name, value: literal(text) } : []));
}

function secretsOf(props: Props, { secrets }: Values): Property[] {
  const name = 'zbatch.secretParameters';
  if (secrets.size === 0) return [];
  return [{ name, value: literal([props.get(name)?.text ?? [], ...secrets].flat().join(',')) }];
}
