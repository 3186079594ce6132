// One xJCL with a parallel `<run>` gives two models: the top job's, and each sub-job's.
import { parallelMessages } from '../../messages/catalogue/parallel.js';
import { type Diagnostic, diagnostic } from '../diagnostic.js';
import { gridJobId } from '../grid/job-id.js';
import type { ParallelWork, SubJobLink } from '../grid/model.js';
import { MANAGER, PARALLEL_PROPERTIES, SPIS } from '../grid/parallel-names.js';
import { artifactsOf } from '../job-graph.js';
import type { ArtifactRef, Job, Property, Step } from '../model.js';
import { literal } from '../substitution.js';
import type { XjclDocument } from './read-xjcl.js';
import type { Run } from './to-model.js';

const JOB_SUM: ArtifactRef = { ref: 'com.ibm.wsspi.batch.resultsalgorithms.jobsum', properties: [] };
const NO_CLASS: ArtifactRef = { ref: '', properties: [] };

interface Shaped {
  readonly model: Job;
  readonly faults: readonly Diagnostic[];
}

const stepsOf = ({ elements }: Job) => elements.filter((element) => element.kind === 'step');

const valueIn = (properties: readonly Property[], wanted: string) =>
  properties.find(({ name }) => name === wanted)?.value.trim();

const parallelRuns = ({ runs }: XjclDocument) => runs.filter(({ instances }) => instances === 'multiple');

/** The application that holds the SPIs can have any name, so the property alone is enough. */
const isManagerStep = ({ properties }: Step, { applicationName }: XjclDocument) =>
  applicationName === MANAGER || valueIn(properties, PARALLEL_PROPERTIES.subJobName) !== undefined;

/** The job as it runs when someone submits it. One that is not parallel stays as it is. */
export function topJobOf(job: Job, xjcl: XjclDocument): Shaped {
  const runs = parallelRuns(xjcl);
  const faults: Diagnostic[] = [];
  const require = (owner: Run | Step, property: string) => {
    if (!valueIn(owner.properties, property))
      faults.push(diagnostic(parallelMessages.needsProperty(property), owner.location));
  };
  for (const run of runs) require(run, SPIS.parameterizer.property);

  const whole = runs.find(({ step }) => step === undefined);
  if (whole) {
    for (const run of runs) if (run !== whole) faults.push(diagnostic(parallelMessages.nested(), run.location));
    const step: Step = { kind: 'step', id: MANAGER, properties: [], listeners: [], transitions: [] };
    return { model: { ...job, elements: [managedRun(step, whole, stepsOf(job))] }, faults };
  }
  const elements = stepsOf(job).map((step) => {
    const run = runs.find((each) => each.step === step.id);
    if (run) return managedRun(step, run, [step]);
    if (!isManagerStep(step, xjcl)) return step;
    require(step, PARALLEL_PROPERTIES.subJobName);
    return managed(step, { form: 'saved', isLocal: false, replaces: [] }, []);
  });
  return { model: { ...job, elements }, faults };
}

/** The sub-jobs' classes are listed too, so that a misspelt one is refused before anything starts. */
function managedRun(step: Step, run: Run, delegated: readonly Step[]): Step {
  const { properties, location, jobClass } = run;
  const own = Object.values(SPIS).flatMap(({ property }) => {
    const ref = valueIn(properties, property);
    return ref ? { ref, properties: [], location } : [];
  });
  const parallel: ParallelWork = {
    form: run.step === undefined ? 'job' : 'step',
    isLocal: run.jvm === 'single',
    jobClass,
    replaces: delegated.map(({ id }) => id).filter((id) => id !== step.id),
  };
  return managed({ ...step, properties, location }, parallel, [...own, ...delegated.flatMap(artifactsOf)]);
}

function managed(step: Step, parallel: ParallelWork, helpers: readonly ArtifactRef[]): Step {
  const { guard, results = [] } = step.grid ?? {};
  const work = { artifact: NO_CLASS, checkpointAlgorithm: NO_CLASS, isNative: false, streams: [], helpers };
  return { ...step, grid: { ...work, guard, results, parallel } };
}

function withSensitiveFields(properties: Job['properties'], { sensitiveFields }: SubJobLink): Job['properties'] {
  if (sensitiveFields === undefined) return properties;
  const name = 'zbatch.sensitiveFields';
  const own = properties.findLast((property) => property.name === name);
  const value = [literal(sensitiveFields), ...(own ? [own.value] : [])].join(',');
  return [...properties.filter((property) => property.name !== name), { name, value }];
}

export function subJobOf(job: Job, xjcl: XjclDocument, link: SubJobLink): Shaped {
  const id = gridJobId({ jobName: link.topJobName, instanceId: link.topInstanceId });
  const faults: Diagnostic[] = [];
  if (link.form === 'saved') {
    if (job.id !== id) faults.push(diagnostic(parallelMessages.subJobName(job.id), job.location));
    if (parallelRuns(xjcl).length > 0 || xjcl.applicationName === MANAGER)
      faults.push(diagnostic(parallelMessages.nested(), job.location));
  }
  // The top job has claimed the work and its resources for them all.
  const ofTopJob = ['zbatch.identifyingParameters', ...(link.form === 'saved' ? [] : ['zbatch.exclusiveResources'])];
  const properties = [
    ...withSensitiveFields(job.properties, link).filter(({ name }) => !ofTopJob.includes(name)),
    ...(link.jobClass === undefined ? [] : [{ name: 'zbatch.jobClass', value: literal(link.jobClass) }]),
  ];
  if (link.form !== 'step') return { model: { ...job, id, properties }, faults };

  // The guard, the results algorithms and the listeners see the step as a whole, in the top job.
  const elements = stepsOf(job).flatMap(({ next: _, grid, ...step }) =>
    step.id === link.stepName && grid ? { ...step, grid: { ...grid, guard: undefined, results: [JOB_SUM] } } : [],
  );
  if (elements.length === 0) faults.push(diagnostic(parallelMessages.formChanged(link.stepName, false), job.location));
  return { model: { ...job, id, properties, listeners: [], elements }, faults };
}
