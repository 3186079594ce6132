import { jobMessages } from '../messages/catalogue/job.js';
import { InvalidInputError, messageOf } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { type Diagnostic, diagnostic } from './diagnostic.js';
import { artifactsOf, describe, errorNamesOf, holdsExpression, transitionsOf } from './job-graph.js';
import type { Chunk, Job, JobElement, Property, SourceLocation, StaticPlan, Step } from './model.js';
import { Settings } from './settings.js';
import { OPERATORS, parseTemplate } from './substitution.js';

/** Throws as the engine would if the setting is not valid. */
type Rule = (settings: Settings, name: string) => unknown;

const boolean: Rule = (settings, name) => settings.boolean(name);
const integerFrom =
  (minimum: number): Rule =>
  (settings, name) =>
    settings.integer(name, minimum);
const numberFrom =
  (minimum: number): Rule =>
  (settings, name) =>
    settings.number(name, minimum);
const oneOf =
  (...choices: string[]): Rule =>
  (settings, name) =>
    settings.choice(name, choices);
const anyText: Rule = () => undefined;

const STEP_PROPERTIES: ReadonlyMap<string, Rule> = new Map([
  ['zbatch.dataSource', anyText],
  ['zbatch.restartable', boolean],
  ['zbatch.skip.isolate', boolean],
  ['zbatch.retry.delay', integerFrom(0)],
  ['zbatch.retry.backoff', numberFrom(1)],
  ['zbatch.retry.maxDelay', integerFrom(0)],
  ['zbatch.retry.mode', oneOf('item', 'chunk')],
  ['jakarta.transaction.global.timeout', numberFrom(0)],
  ['javax.transaction.global.timeout', numberFrom(0)],
]);

type Value = readonly [name: string, text: string | undefined, rule: Rule];

/** Checks the values that a job or element holds itself. One with an expression is left until the job runs. */
export function* checkValues(owner: Job | JobElement): Generator<Diagnostic> {
  const name = describe(owner);
  for (const { ref, properties, location } of artifactsOf(owner)) {
    if (ref.trim() === '') yield diagnostic(jobMessages.emptyValue('ref', `an artifact of ${name}`), location);
    yield* expressionFaults([ref, ...valuesOf(properties)], location);
  }
  if ('properties' in owner) yield* expressionFaults(valuesOf(owner.properties), owner.location);
  if (!('kind' in owner))
    return yield* valueFaults(name, owner.location, [['restartable', owner.restartable, boolean]]);
  for (const transition of transitionsOf(owner)) {
    const exitStatus = transition.kind === 'next' ? undefined : transition.exitStatus;
    yield* expressionFaults([transition.on, exitStatus ?? ''], transition.location);
  }
  if (owner.kind === 'step') yield* stepFaults(owner);
}

function* stepFaults(step: Step): Generator<Diagnostic> {
  const { batchlet, chunk, partition, properties, location } = step;
  if (!batchlet && !chunk && !step.grid) yield diagnostic(jobMessages.noWork(step.id), location);
  yield* valueFaults(describe(step), location, [
    ['start-limit', step.startLimit, integerFrom(0)],
    ['allow-start-if-complete', step.allowStartIfComplete, boolean],
    ...properties.map(({ name, value }): Value => [name, value, STEP_PROPERTIES.get(name) ?? anyText]),
  ]);
  for (const { name } of properties) {
    if (!/^zbatch\./i.test(name) || STEP_PROPERTIES.has(name)) continue;
    const suggestion = didYouMean(name, STEP_PROPERTIES.keys());
    if (suggestion) yield diagnostic(jobMessages.misspeltProperty(name, suggestion), location);
  }
  if (chunk) yield* chunkFaults(step, chunk);
  if (partition?.plan && partition.mapper) yield diagnostic(jobMessages.planAndMapper(step.id), partition.location);
  if (partition?.plan) yield* planFaults(step, partition.plan);
}

function* chunkFaults(step: Step, chunk: Chunk): Generator<Diagnostic> {
  const { checkpointPolicy = '', checkpointAlgorithm, location } = chunk;
  const isCustom = checkpointPolicy.trim().toLowerCase() === 'custom';
  const isKnown = !holdsExpression(checkpointPolicy);
  yield* valueFaults(describe(step), location, [
    ['checkpoint-policy', checkpointPolicy, oneOf('item', 'custom')],
    ['item-count', chunk.itemCount, isCustom ? anyText : integerFrom(1)],
    ['time-limit', chunk.timeLimit, isCustom ? anyText : numberFrom(0)],
    ['skip-limit', chunk.skipLimit, integerFrom(0)],
    ['retry-limit', chunk.retryLimit, integerFrom(0)],
  ]);
  if (isCustom && !checkpointAlgorithm) yield diagnostic(jobMessages.noAlgorithm(step.id), location);
  if (isKnown && !isCustom && checkpointAlgorithm) {
    yield diagnostic(jobMessages.unusedAlgorithm(step.id), checkpointAlgorithm.location);
  }
  if (errorNamesOf(step).includes('')) yield diagnostic(jobMessages.emptyValue('class', describe(step)), location);
}

function* planFaults(step: Step, plan: StaticPlan): Generator<Diagnostic> {
  yield* valueFaults(describe(step), plan.location, [
    ['partitions', plan.partitions, integerFrom(1)],
    ['threads', plan.threads, integerFrom(0)],
    ...plan.properties.map(({ partition }): Value => ['partition', partition, integerFrom(0)]),
  ]);
  const count = Number(plan.partitions || 1);
  for (const [position, { partition, properties }] of plan.properties.entries()) {
    const index = Number(partition || position);
    if (count > 0 && index >= count) yield diagnostic(jobMessages.noSuchPartition(index, count), plan.location);
    yield* expressionFaults(valuesOf(properties), plan.location);
  }
}

function* valueFaults(
  owner: string,
  location: SourceLocation | undefined,
  values: readonly Value[],
): Generator<Diagnostic> {
  for (const [name, text, rule] of values) {
    if (text === undefined || holdsExpression(text)) continue;
    try {
      rule(new Settings(owner, { [name]: text }), name);
    } catch (error) {
      if (!(error instanceof InvalidInputError)) throw error;
      yield diagnostic(messageOf(error), location);
    }
  }
}

const valuesOf = (properties: readonly Property[]) => properties.map(({ value }) => value);

/** Text that starts like an expression but is not one would reach an artifact as it stands. */
function* expressionFaults(texts: readonly string[], location: SourceLocation | undefined): Generator<Diagnostic> {
  for (const part of texts.flatMap((text) => parseTemplate(text))) {
    const [lookalike, operator = ''] = (typeof part === 'string' && /#\{\s*(\w{1,40})[^}]{0,80}\}?/.exec(part)) || [];
    if (lookalike === undefined) continue;
    const suggestion = OPERATORS.some((known) => known === operator) ? '' : didYouMean(operator, OPERATORS);
    yield diagnostic(jobMessages.notAnExpression(lookalike, suggestion), location);
  }
}
