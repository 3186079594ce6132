import { expect, test } from 'vitest';
import {
  csvReader,
  decision,
  flow,
  job,
  jobProperty,
  parameter,
  partitionProperty,
  split,
  sqlWriter,
  step,
  systemProperty,
} from '../../../src/index.js';
import { checkJob } from '../../../src/job/check-job.js';
import { readJobXml } from '../../../src/job/read-job-xml.js';
import { Scope } from '../../../src/job/substitution.js';
import { JOB_TAG, withoutLocations } from '../../support/job-xml.js';

const work = (id: string) => step(id).batchlet('work');
const copy = step('copy').read('in').write('out');
const nextOf = ({ model }) => Object.fromEntries(model.elements.map(({ id, next }) => [id, next]));

test('a job that uses the whole language has the model of the same job in XML', () => {
  class Busy extends Error {}
  const built = job('nightly')
    .restartable(false)
    .properties({ folder: systemProperty('user.dir') })
    .listener('audit', { level: 2 })
    .steps(
      step('load')
        .read('in', { path: `${jobProperty('folder')}/${parameter('file', 'in.csv')}`, unset: undefined })
        .process('check', { strict: true })
        .write('out', { part: partitionProperty('part') })
        .itemCount(parameter('size', 100))
        .timeLimit(5)
        .dataSource('bank')
        .transactionTimeout(60)
        .skip('java.lang.Exception', { except: Busy, limit: 10, isolate: true })
        .retry([Busy, 'java.io.IOException'], { limit: 3, delayMs: 100, backoff: 1.5, maxDelayMs: 900, mode: 'chunk' })
        .noRollback(Busy)
        .listener('progress')
        .startLimit(3)
        .allowStartIfComplete()
        .partitions([{ part: 'a' }, { part: 'b' }], { threads: 1 })
        .nextOn('FAILED', 'repair')
        .stopOn('LATER', { exitStatus: '4', restart: 'both' }),
      split(
        'both',
        flow('left', work('l1').nextOn('ODD', 'l3'), work('l2')).branch(work('l3')),
        flow('right', copy.checkpointAlgorithm('every').mapper('m').collector('c').analyzer('a').reducer('r')),
      ),
      decision('choose', 'decider', { day: 1 }).failOn('BAD', { exitStatus: '12' }),
      flow('finish', work('report')).endOn('*'),
    )
    .branch(work('repair').next('both'));

  const property = (name: string, value: unknown) => `<property name="${name}" value="${value}"/>`;
  const properties = (values: object) =>
    Object.entries(values)
      .map(([name, value]) => property(name, value))
      .join('');
  const artifact = (tag: string, ref: string, values: object) =>
    `<${tag} ref="${ref}"><properties>${properties(values)}</properties></${tag}>`;
  const xml = `${JOB_TAG.replace('>', ' restartable="false">')}
    <properties>${property('folder', "#{systemProperties['user.dir']}")}</properties>
    <listeners>${artifact('listener', 'audit', { level: 2 })}</listeners>
    <step id="load" next="both" start-limit="3" allow-start-if-complete="true">
      <properties>${properties({
        'zbatch.dataSource': 'bank',
        'jakarta.transaction.global.timeout': 60,
        'zbatch.skip.isolate': true,
        'zbatch.retry.delay': 100,
        'zbatch.retry.backoff': 1.5,
        'zbatch.retry.maxDelay': 900,
        'zbatch.retry.mode': 'chunk',
      })}</properties>
      <listeners><listener ref="progress"/></listeners>
      <chunk item-count="#{jobParameters['size']}?:100;" time-limit="5" skip-limit="10" retry-limit="3">
        ${artifact('reader', 'in', { path: "#{jobProperties['folder']}/#{jobParameters['file']}?:in.csv;" })}
        ${artifact('processor', 'check', { strict: true })}
        ${artifact('writer', 'out', { part: "#{partitionPlan['part']}" })}
        <skippable-exception-classes>
          <include class="java.lang.Exception"/><exclude class="Busy"/>
        </skippable-exception-classes>
        <retryable-exception-classes>
          <include class="Busy"/><include class="java.io.IOException"/>
        </retryable-exception-classes>
        <no-rollback-exception-classes><include class="Busy"/></no-rollback-exception-classes>
      </chunk>
      <partition>
        <plan partitions="2" threads="1">
          <properties partition="0">${property('part', 'a')}</properties>
          <properties partition="1">${property('part', 'b')}</properties>
        </plan>
      </partition>
      <next on="FAILED" to="repair"/>
      <stop on="LATER" exit-status="4" restart="both"/>
    </step>
    <split id="both" next="choose">
      <flow id="left">
        <step id="l1" next="l2"><batchlet ref="work"/><next on="ODD" to="l3"/></step>
        <step id="l2"><batchlet ref="work"/></step>
        <step id="l3"><batchlet ref="work"/></step>
      </flow>
      <flow id="right">
        <step id="copy">
          <chunk checkpoint-policy="custom"><reader ref="in"/><writer ref="out"/><checkpoint-algorithm ref="every"/></chunk>
          <partition><mapper ref="m"/><collector ref="c"/><analyzer ref="a"/><reducer ref="r"/></partition>
        </step>
      </flow>
    </split>
    <decision id="choose" ref="decider">
      <properties>${property('day', 1)}</properties>
      <fail on="BAD" exit-status="12"/>
      <next on="*" to="finish"/>
    </decision>
    <flow id="finish"><step id="report"><batchlet ref="work"/></step><end on="*"/></flow>
    <step id="repair" next="both"><batchlet ref="work"/></step>
  </job>`;

  const { job: read, diagnostics } = readJobXml(xml, 'job.xml');
  expect(diagnostics).toEqual([]);
  expect(built.model).toEqual(withoutLocations(read));
  expect(built.errors).toEqual({ Busy });
});

test('steps run in the order given, over several calls, and branches stay apart', () => {
  const built = job('j').branch(work('x'), work('y')).steps(work('a'), work('b').next('d')).steps(work('c'), work('d'));
  expect(built.model.elements[0].id).toBe('a');
  expect(nextOf(built)).toEqual({ a: 'b', b: 'd', c: 'd', d: undefined, x: 'y', y: undefined });
});

test('a builder is never changed, so it can be the base of several jobs', () => {
  const base = job('j').steps(copy);
  base.steps(work('more')).properties({ a: 1 });
  copy.itemCount(5).skip('x');
  expect(base.model).toEqual(job('j').steps(step('copy').read('in').write('out')).model);
});

test('inline factories get refs from their place, and travel with the job', () => {
  const [reader, writer, listener, decider] = [() => ({}), () => ({}), () => ({}), () => ({})];
  const load = step('load')
    .read(reader)
    .map((item, { properties }) => item + properties.unit)
    .write(writer);
  const { model, artifacts } = job('j')
    .listener(listener)
    .steps(split('s', flow('f', load.listener('named').listener(listener))), decision('d', decider));

  expect(artifacts).toEqual({
    'j/jobListener1': listener,
    'load/reader': reader,
    'load/processor': expect.any(Function),
    'load/writer': writer,
    'load/listener2': listener,
    'd/decider': decider,
  });
  const { processor } = model.elements[0].flows[0].elements[0].chunk;
  expect(artifacts[processor.ref]({ properties: { unit: 'kg' } }).processItem(5)).toBe('5kg');
});

test('a built-in given as a function has the ref that job XML uses', () => {
  const { chunk } = job('j').steps(step('load').read(csvReader).write(sqlWriter)).model.elements[0];
  expect([chunk.reader.ref, chunk.writer.ref]).toEqual(['csvReader', 'sqlWriter']);
});

test('skip adds to what was given before', () => {
  const { model } = job('j').steps(copy.skip('a', { limit: 2 }).skip(RangeError, { except: ['b'] }));
  expect(model.elements[0].chunk).toMatchObject({
    skipLimit: '2',
    skippable: { include: ['a', 'RangeError'], exclude: ['b'] },
  });
});

test('a default may be another expression, with a default of its own', () => {
  const text = `${parameter('a', systemProperty('b', 0))}.csv`;
  const resolve = (jobParameters, systemProperties) => new Scope({ jobParameters, systemProperties }).resolve(text);
  expect([resolve({ a: 'A' }, {}), resolve({}, { b: 'B' }), resolve({}, {})]).toEqual(['A.csv', 'B.csv', '0.csv']);
});

test('a built job gets the checks that job XML gets', () => {
  const built = job('j').steps(copy.itemCount(0.5).partitions(2).mapper('m').nextOn('*', 'reprot'), work('report'));
  expect(
    checkJob(built.model)
      .map(({ message }) => message.id)
      .sort(),
  ).toEqual(['ZBT2208E', 'ZBT2222E', 'ZBT2902E']);
});

test.each([
  ['an artifact in place of its factory', () => step('s').batchlet({ process() {} }), /s\/batchlet is of type object/],
  ['an import that is undefined', () => copy.skip(undefined), /ZBT2304E/],
  ['a step with no writer', () => job('j').steps(copy, step('s').read('in')), /Element 2 of job "j" is not a finished/],
  ['two classes of one name', () => copy.skip(class Bad {}).retry(class Bad {}), /are called Bad/],
  ['a semicolon in a default', () => parameter('separator', ';'), /default of "separator" is ";"/],
  ['a quote in a name', () => parameter("it's"), /ZBT2301E/],
])('%s is refused at once', (_, build, expected) => {
  expect(build).toThrow(expected);
});
