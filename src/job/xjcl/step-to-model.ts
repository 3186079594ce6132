import { xjclMessages } from '../../messages/catalogue/xjcl.js';
import { didYouMean } from '../../messages/near-name.js';
import { CLASS_PROPERTIES, FRAMEWORK, RECORD_BASED } from '../grid/class-names.js';
import { COMPARISONS, type DataStream, type GridWork, type Guard } from '../grid/model.js';
import { PARALLEL_PROPERTIES } from '../grid/parallel-names.js';
import type { ArtifactRef, Property, Step } from '../model.js';
import { childNamed, childrenNamed, type XmlElement } from '../xml/parse-xml.js';
import { RETRY, RETRY_DELAY, SKIP, toleranceIn } from './tolerance.js';
import { type Props, toProperties, type Value, type Values } from './values.js';

/** What a step can refer to. */
export interface JobScope {
  readonly values: Values;
  readonly checkpointAlgorithms: ReadonlyMap<string, ArtifactRef>;
  readonly resultsAlgorithms: ReadonlyMap<string, ArtifactRef>;
  readonly earlierSteps: ReadonlySet<string>;
}

export function toStep(element: XmlElement, scope: JobScope): Step {
  const { values } = scope;
  const id = values.filled(values.attribute(element, 'name'));
  const props = values.props(element);
  const retry = toleranceIn(props, RETRY, values);
  const algorithmRef = childNamed(element, 'checkpoint-algorithm-ref');
  const algorithm =
    algorithmRef && referredTo(algorithmRef, 'checkpoint-algorithm', scope.checkpointAlgorithms, values);
  const grid: GridWork = {
    ...workOf(element, id, props, values),
    checkpointAlgorithm: algorithm ?? { ref: RECORD_BASED, properties: [], location: element.location },
    results: childrenNamed(element, 'results-ref').flatMap(
      (ref) => referredTo(ref, 'results-algorithm', scope.resultsAlgorithms, values) ?? [],
    ),
    guard: guardOf(childNamed(element, 'step-scheduling'), scope),
    retry,
  };
  const properties = [...(retry ? retrySettings(props, values) : []), ...toProperties(props)];
  return { kind: 'step', id, properties, listeners: [], grid, transitions: [], location: element.location };
}

/** A retry repeats the whole interval since the checkpoint, after the same delay each time. */
function retrySettings(props: Props, values: Values): Property[] {
  return [
    { name: 'zbatch.retry.mode', value: 'chunk' },
    { name: 'zbatch.retry.backoff', value: '1' },
    { name: 'zbatch.retry.delay', value: String(values.integer(props.get(RETRY_DELAY)) ?? 0) },
  ];
}

type Work = Pick<GridWork, 'artifact' | 'isNative' | 'streams' | 'helpers'>;

function workOf(step: XmlElement, id: string, props: Props, values: Values): Work {
  const className = values.child(step, 'classname') ?? values.child(step, 'jndi-name');
  const exec = childNamed(step, 'exec');
  const isManager = !exec && props.has(PARALLEL_PROPERTIES.subJobName);
  if (!className === !exec && !isManager) values.report(xjclMessages.oneKindOfWork(id), step);
  for (const child of step.children) {
    if (className && child.name === 'env-entries') values.report(xjclMessages.onlyIn(child.name, 'an <exec>'), child);
    if (exec && child.name === 'batch-data-streams')
      values.report(xjclMessages.onlyIn(child.name, 'a <classname>'), child);
  }
  if (!className) return { artifact: nativeCommand(step, exec, values), isNative: true, streams: [], helpers: [] };

  const helpers = helpersOf(className, props, values);
  const streams = new Map<string, DataStream>();
  for (const bds of childrenNamed(childNamed(step, 'batch-data-streams'), 'bds')) {
    const name = values.filled(values.child(bds, 'logical-name'));
    const [implementation, own] = [values.child(bds, 'impl-class'), values.props(bds)];
    if (streams.has(name)) values.report(xjclMessages.declaredTwice('stream', name), bds);
    if (!implementation) continue;
    streams.set(name, { name, artifact: values.artifact(implementation, own), skip: toleranceIn(own, SKIP, values) });
    helpers.push(...helpersOf(implementation, own, values));
  }
  return { artifact: values.artifact(className, props), isNative: false, streams: [...streams.values()], helpers };
}

function helpersOf(className: Value, props: Props, values: Values): ArtifactRef[] {
  if (!className.text.startsWith(FRAMEWORK)) return [];
  return CLASS_PROPERTIES.flatMap((name) => props.get(name) ?? []).map((helper) => values.artifact(helper));
}

function nativeCommand(step: XmlElement, exec: XmlElement | undefined, values: Values): ArtifactRef {
  const executable = values.attribute(exec, 'executable');
  values.filled(executable);
  const program = (executable?.template ?? '').trim().replace(/["\\]/g, '\\$&');
  const lines = childrenNamed(exec, 'arg').map((arg) => values.attribute(arg, 'line')?.template ?? '');
  const variables = toProperties(values.props(step, 'env-entries', 'env-var'));
  const properties = [
    { name: 'command', value: [`"${program}"`, ...lines].join(' ') },
    { name: 'successCodes', value: '0-255' },
    ...variables.map(({ name, value }) => ({ name: `env.${name}`, value })),
  ];
  return { ref: 'commandBatchlet', properties, location: (exec ?? step).location };
}

function referredTo(ref: XmlElement, kind: string, declared: ReadonlyMap<string, ArtifactRef>, values: Values) {
  const name = values.attribute(ref, 'name');
  if (!name || name.isOpen) return undefined;
  const found = declared.get(name.text);
  if (!found) values.report(xjclMessages.undeclared(kind, name.text, didYouMean(name.text, declared.keys())), name);
  return found;
}

function guardOf(element: XmlElement | undefined, { values, earlierSteps }: JobScope): Guard | undefined {
  if (!element) return undefined;
  if (element.children.length === 0) values.report(xjclMessages.empty('<step-scheduling>'), element);
  const tests = element.children.map((test) => {
    const step = values.attribute(test, 'step');
    if (step && !step.isOpen && !earlierSteps.has(step.text))
      values.report(xjclMessages.notEarlierStep(step.text, didYouMean(step.text, earlierSteps)), step);
    return {
      step: step?.text ?? '',
      operator: values.choice(values.attribute(test, 'operator'), COMPARISONS) ?? 'eq',
      value: values.integer(values.attribute(test, 'value'), { signed: true }) ?? 0,
    };
  });
  return { condition: values.choice(values.attribute(element, 'condition'), ['AND', 'OR']) ?? 'AND', tests };
}
