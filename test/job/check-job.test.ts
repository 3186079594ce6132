import { expect, test } from 'vitest';
import { checkRefs } from '../../src/job/check-refs.js';
import { formatDiagnostic } from '../../src/job/diagnostic.js';
import { readJobXml } from '../../src/job/read-job-xml.js';
import { faultsIn, jobXml, stepXml } from '../support/job-xml.js';

const PARAMETER = "#{jobParameters['p']}";
const chunk = (attributes: string, more = '') =>
  `<step id="a"><chunk ${attributes}><reader ref="in"/><writer ref="out"/>${more}</chunk></step>`;
const flow = (id: string, inner: string, attributes = '') => `<flow id="${id}" ${attributes}>${inner}</flow>`;
const withProperty = (name: string, value: string) =>
  `<step id="a"><properties><property name="${name}" value="${value}"/></properties><batchlet ref="work"/></step>`;
const plan = (attributes: string, lists = '') =>
  stepXml('a', '', `<partition><plan ${attributes}>${lists}</plan></partition>`);

test.each([
  ['nothing to run', [], /1:1: ZBT2205E/],
  ['an empty flow', [flow('f', '')], /2:1: ZBT2205E: .*flow "f"/],
  ['an empty split', ['<split id="s"/>'], /2:1: ZBT2205E: .*split "s"/],
  ['a step with no work', ['<step id="a"/>'], /2:1: ZBT2207E/],
  ['an empty ref', ['<step id="a"><batchlet ref=""/></step>'], /2:14: ZBT2202E/],
  ['an empty id', [stepXml('')], /2:1: ZBT2202E/],
  ['an expression for an id', [stepXml(PARAMETER)], /2:1: ZBT2204E/],
  ['an id used twice', [stepXml('a', 'next="f"'), flow('f', stepXml('a'))], /3:15: ZBT2203E: .*on line 2/],
  ['a decision first', ['<decision id="d" ref="r"/>'], /2:1: ZBT2206E/],
  ['a misspelt target', [stepXml('a', 'next="reprot"'), stepXml('report')], /2:1: ZBT2208E: .*Did you mean "report"/],
  ['a jump out of a flow', [flow('f', stepXml('a', 'next="b"'), 'next="b"'), stepXml('b')], /ZBT2209E: .*flow "f"/],
  ['a jump into a flow', [stepXml('a', 'next="b"'), flow('f', stepXml('b'))], /2:1: ZBT2209E: .*job "nightly"/],
  ['a restart inside a flow', [flow('f', stepXml('a', '', '<stop on="*" restart="a"/>'))], /ZBT2210E/],
  [
    'a flow that leaves its split',
    [`<split id="s" next="b">${flow('f', stepXml('a'), 'next="b"')}</split>`, stepXml('b')],
    /ZBT2211E/,
  ],
  ['a custom policy with no algorithm', [chunk('checkpoint-policy="custom"')], /2:14: ZBT2212E/],
  ['an unknown policy', [chunk('checkpoint-policy="time"')], /ZBT2902E: .*one of item, custom/],
  ['chunks of no items', [chunk('item-count="0"')], /ZBT2902E: "item-count" of step "a" is "0"/],
  ['a negative limit', [chunk('skip-limit="-1"')], /ZBT2902E: "skip-limit"/],
  ['a flag that is no boolean', [stepXml('a', 'allow-start-if-complete="yes"')], /ZBT2902E: .*true, false/],
  ['no partitions', [plan('partitions="0"')], /ZBT2902E: "partitions"/],
  ['a bad retry delay', [withProperty('zbatch.retry.delay', '5s')], /ZBT2902E: "zbatch.retry.delay"/],

  [
    'a possible loop',
    [stepXml('a', 'next="b"'), stepXml('b', '', '<next on="AGAIN" to="a"/>')],
    /3:37: ZBT2214W: .*a -> b -> a/,
  ],
  ['a loop inside a flow', [flow('f', stepXml('a', 'next="a"'))], /ZBT2214W: .*a -> a/],
  ['a forgotten next', [stepXml('a'), flow('f', stepXml('b'))], /3:1: ZBT2215W: .*flow "f"/],
  ['an unused algorithm', [chunk('', '<checkpoint-algorithm ref="c"/>')], /ZBT2219W/],
  ['properties of a partition too many', [plan('partitions="2"', '<properties partition="2"/>')], /ZBT2213W/],
  ['a misspelt operator', [withProperty('p', "#{jobParameter['p']}")], /ZBT2217W: .*Did you mean "jobParameters"/],
  ['a name without quotes', [withProperty('p', '#{jobParameters[p]}')], /ZBT2217W: "#\{jobParameters\[p\]\}"/],
  ['a misspelt setting', [withProperty('zbatch.datasource', 'bank')], /ZBT2218W: .*"zbatch.dataSource"/],
])('a job with %s is told so', (_, lines, expected) => {
  const source = jobXml(...lines);
  expect(faultsIn(source)).toEqual([expect.stringMatching(expected)]);
  expect(readJobXml(source, 'job.xml').job === undefined).toBe(/ZBT\d+E/.test(expected.source));
});

test.each([
  ['values that wait for the run', [chunk(`item-count="${PARAMETER}" checkpoint-policy="${PARAMETER}"`)]],
  ['a target that waits for the run', [stepXml('a', `next="${PARAMETER}"`), stepXml('b'), stepXml('c')]],
  ['a step that only a restart reaches', [stepXml('a', '', '<stop on="*" restart="b"/>'), stepXml('b')]],
  [
    'paths that part and meet',
    [stepXml('a', 'next="b"', '<next on="X" to="c"/>'), stepXml('b', 'next="c"'), stepXml('c')],
  ],
  [
    'an item count that a custom policy ignores',
    [chunk('checkpoint-policy="custom" item-count="0"', '<checkpoint-algorithm ref="c"/>')],
  ],
  [
    '10,000 steps in a row',
    [...Array.from({ length: 10_000 }, (_, n) => stepXml(`s${n}`, `next="s${n + 1}"`)), stepXml('s10000')],
  ],
])('a job with %s is sound', (_, lines) => {
  expect(faultsIn(jobXml(...lines))).toEqual([]);
});

const refFaults = (...lines: string[]) =>
  checkRefs(readJobXml(jobXml(...lines), 'job.xml').job, {
    artifacts: ['work', 'in', 'out', 'csvReader'],
    errors: ['java.io.IOException'],
  }).map(formatDiagnostic);

test('an unknown ref is an error that suggests the near name, wherever it stands', () => {
  expect(refFaults(chunk('').replace('"in"', '"csvReadr"'))).toEqual([
    expect.stringMatching(/2:22: ZBT2220E: .*"csvReadr". Did you mean "csvReader"/),
  ]);
  const everywhere = refFaults(
    '<listeners><listener ref="x1"/></listeners>',
    '<step id="a" next="d"><listeners><listener ref="x2"/></listeners><batchlet ref="x3"/>',
    '<partition><mapper ref="x4"/><collector ref="x5"/><analyzer ref="x6"/><reducer ref="x7"/></partition></step>',
    '<decision id="d" ref="x8"/>',
  );
  expect(everywhere.map((fault) => /ZBT2220E: .*?"x(\d)"/.exec(fault)[1]).join('')).toBe('12345678');
});

test('an unknown ref is only a warning where the job never gets, and an expression is left alone', () => {
  expect(refFaults(stepXml('a'), stepXml('b').replace('work', 'gone'))).toEqual([
    expect.stringMatching(/3:15: ZBT2216W/),
  ]);
  expect(refFaults(stepXml('a').replace('work', PARAMETER))).toEqual([]);
});

test('an unknown exception class is a warning', () => {
  const classes = '<include class="java.io.IOException"/><exclude class="java.io.IOExeption"/>';
  expect(refFaults(chunk('', `<skippable-exception-classes>${classes}</skippable-exception-classes>`))).toEqual([
    expect.stringMatching(/ZBT2221W: .*Did you mean "java.io.IOException"/),
  ]);
});
