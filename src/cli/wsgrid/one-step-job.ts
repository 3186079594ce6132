// A job that properties describe becomes xJCL, and is then job text like any other.
import type { Properties } from '../../job/context.js';
import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { under } from './properties.js';

/** It only wraps a class, which has to be named too. */
const DEFAULT_BEAN = 'com.ibm.ws.batch.DefaultBatchJobStepBean';
const ALGORITHM_NAME = 'checkpoint';
const RESULTS_NAME = 'jobsum';
const JOB_SUM = 'com.ibm.wsspi.batch.resultsalgorithms.jobsum';

type Lines = readonly string[];

const escaped = (text: string) => text.replace(/[&<>"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);

function element(name: string, attributes: Record<string, string | undefined>, ...children: Lines[]): Lines {
  const given = Object.entries(attributes).flatMap(([key, text]) =>
    text === undefined ? [] : ` ${key}="${escaped(text)}"`,
  );
  const [head, inside] = [name + given.join(''), children.flat().map((line) => `  ${line}`)];
  return inside.length === 0 ? [`<${head}/>`] : [`<${head}>`, ...inside, `</${name}>`];
}

const text = (name: string, value: string | undefined): Lines =>
  value === undefined ? [] : [`<${name}>${escaped(value)}</${name}>`];

const group = (name: string, children: Lines[]): Lines => (children.length === 0 ? [] : element(name, {}, ...children));

const pairs = (values: Properties, list = 'props', item = 'prop') =>
  group(
    list,
    Object.entries(values).map(([name, value]) => element(item, { name, value })),
  );

function needs(what: string, needed: string): never {
  throw new InvalidInputError(lrcmdMessages.needs(what, needed));
}

function streamsOf(properties: Properties): Lines {
  const classes = under(properties, 'bds.');
  const names = Object.keys(classes);
  const ownerOf = (key: string) =>
    names.filter((name) => key.startsWith(`${name}.`)).sort((a, b) => b.length - a.length)[0] ??
    needs(`bds-prop.${key}`, `bds.${key.split('.')[0]}`);
  const settings = Object.entries(under(properties, 'bds-prop.')).map(([key, value]) => [ownerOf(key), key, value]);
  const streams = names.map((name) => {
    const own = Object.fromEntries(settings.filter(([owner]) => owner === name).map(([, ...pair]) => pair));
    const props = pairs(under(own, `${name}.`));
    return element('bds', {}, text('logical-name', name), text('impl-class', classes[name]), props);
  });
  return group('batch-data-streams', streams);
}

function workOf(properties: Properties): Lines {
  const { executable, 'arg-line': line, 'batch-bean-jndi-name': bean } = properties;
  const environment = under(properties, 'env-var.');
  const [kind, second] = ['executable', 'ci-class-name', 'step-class-name', 'batch-bean-jndi-name'].filter(
    (name) => name in properties && properties[name] !== DEFAULT_BEAN,
  );
  if (kind === undefined)
    needs(bean ?? 'A job in properties', bean ? 'step-class-name' : 'ci-class-name, step-class-name or executable');
  if (second !== undefined) throw new InvalidInputError(lrcmdMessages.excludes(kind, second));
  if (kind === 'executable') {
    const args = line === undefined ? [] : element('arg', { line });
    return [...element('exec', { executable }, args), ...pairs(environment, 'env-entries', 'env-var')];
  }
  if (line !== undefined || Object.keys(environment).length > 0) needs(line ? 'arg-line' : 'env-var', 'executable');
  return text(kind === 'batch-bean-jndi-name' ? 'jndi-name' : 'classname', properties[kind]);
}

export function oneStepJob(properties: Properties): string {
  const { 'application-name': application, 'checkpoint-algorithm': algorithm } = properties;
  const name = properties['job-name'] ?? application ?? needs('A job in properties', 'job-name or application-name');
  const algorithmProps = {
    ...under(properties, 'checkpoint-algorithm.prop.'),
    ...under(properties, 'checkpoint-algorithm-prop.'),
  };
  if (!algorithm && Object.keys(algorithmProps).length > 0) needs('checkpoint-algorithm-prop', 'checkpoint-algorithm');
  const step = element(
    'job-step',
    { name: 'Step1' },
    workOf(properties),
    algorithm ? element('checkpoint-algorithm-ref', { name: ALGORITHM_NAME }) : [],
    streamsOf(properties),
    pairs(under(properties, 'prop.')),
    // Without it the job's return code would be 0 whatever the step's is.
    element('results-ref', { name: RESULTS_NAME }),
  );
  const job = element(
    'job',
    { name, 'default-application-name': application, class: properties['job-class'] },
    text('jndi-name', properties['controller-jndi-name']),
    algorithm
      ? element('checkpoint-algorithm', { name: ALGORITHM_NAME }, text('classname', algorithm), pairs(algorithmProps))
      : [],
    group('results-algorithms', [element('results-algorithm', { name: RESULTS_NAME }, text('classname', JOB_SUM))]),
    step,
  );
  return `${job.join('\n')}\n`;
}
