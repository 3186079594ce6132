import { describe, expect, test } from 'vitest';
import { checkRefs } from '../../../src/job/check-refs.js';
import { readJobXml } from '../../../src/job/read-job-xml.js';
import { Scope } from '../../../src/job/substitution.js';
import { jobXml, stepXml, withoutLocations } from '../../support/job-xml.js';
import {
  algorithm,
  CHECKPOINTED,
  defaults,
  every,
  faultsIn,
  GENERIC,
  guard,
  jobStep,
  pattern,
  props,
  results,
  SUMMED,
  streams,
  v,
  xjcl,
} from '../../support/xjcl.js';

const read = (source: string | Uint8Array, submitted = {}, system = {}) =>
  readJobXml(source, 'job.xml', { submitted, system });

/** The property `p` of a one-step job, as its class would get it. */
function substituted(value: string, given = {}, submitted = {}, system = {}) {
  const { job, diagnostics } = read(xjcl(defaults(given), jobStep('a', 'A', props({ p: value }))), submitted, system);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const scope = new Scope({ jobParameters: submitted, systemProperties: system, supplied: 'parameter' });
  const { properties, segments } = scope.enter(job.elements[0].grid.artifact.properties);
  return { text: properties.p, segments: segments.p };
}

describe('the model', () => {
  test('JSL is still read as JSL', () => {
    const { job, xjcl: document } = readJobXml(jobXml(stepXml('a')), 'job.xml');
    expect([job.elements[0].batchlet.ref, document]).toEqual(['work', undefined]);
  });

  test('steps follow one another, children come in any order, and names are trimmed', () => {
    const bds = '<bds><props/><impl-class> x.In </impl-class><logical-name> in </logical-name></bds>';
    const first = `<job-step name="a">${props({ ' size ': ' 5 ' })}${SUMMED}<batch-data-streams>${bds}</batch-data-streams>${CHECKPOINTED}<classname>\n x.A </classname></job-step>`;
    const second = '<job-step name="b"><jndi-name>ejb/B</jndi-name></job-step>';
    const { job, diagnostics } = read(
      xjcl(first, results('x.Sum'), second, algorithm('x.Often'), '<listener>x.L</listener>'),
    );

    expect(diagnostics).toEqual([]);
    expect(withoutLocations(job)).toMatchObject({
      id: 'Nightly',
      listeners: [{ ref: 'x.L' }],
      elements: [
        {
          id: 'a',
          next: 'b',
          grid: {
            artifact: { ref: 'x.A', properties: [{ name: 'size', value: ' 5 ' }] },
            streams: [{ name: 'in', artifact: { ref: 'x.In' } }],
            checkpointAlgorithm: { ref: 'x.Often' },
            results: [{ ref: 'x.Sum' }],
          },
        },
        { id: 'b', grid: { artifact: { ref: 'ejb/B' } } },
      ],
    });
  });

  test('class, accounting and capabilities become job properties', () => {
    const required = ["os = 'zos'", 'cpus &gt; 2 OR big'].map((each) => `<required-capability expression="${each}"/>`);
    const source = xjcl(
      `<job-scheduling-criteria>${required.join('')}</job-scheduling-criteria>`,
      jobStep('a', 'A'),
    ).replace('">', `" class="${v('class')}" accounting="D42" default-application-name="osgi:ledger:1.0">`);
    const { job, xjcl: document } = read(source, { class: 'Night' });

    expect(job.properties).toEqual([
      { name: 'zbatch.jobClass', value: 'Night' },
      { name: 'zbatch.accounting', value: 'D42' },
      { name: 'zbatch.requires', value: "(os = 'zos') AND (cpus > 2 OR big)" },
    ]);
    expect(document.applicationName).toBe('ledger');
  });

  test("the classes that the framework's properties name are checked where they stand", () => {
    const input = streams(['inputStream', pattern('TextFileReader'), { IMPLCLASS: 'x.Lines' }]);
    const { job } = read(xjcl(jobStep('a', GENERIC, input, '\n', props({ BATCHRECORDPROCESSOR: 'x.Pots' }))));
    const known = [
      GENERIC,
      pattern('TextFileReader'),
      job.elements[0].grid.checkpointAlgorithm.ref,
      'x.Post',
      'x.Lines',
    ];

    expect(checkRefs(job, { artifacts: known, errors: [] })).toMatchObject([
      { location: { line: 3 }, message: { text: expect.stringContaining('"x.Pots". Did you mean "x.Post"?') } },
    ]);
  });

  test('a file saved another way gives the same job', () => {
    const source = xjcl(jobStep('a', 'A', props({ city: 'Zürich' })));
    const saved = [
      Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`),
      Buffer.from(`\ufeff${source}`, 'utf16le'),
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${source}`, 'latin1'),
    ];
    for (const bytes of saved) expect(withoutLocations(read(bytes).job)).toEqual(withoutLocations(read(source).job));
  });
});

describe('substitution', () => {
  test('a submitted value wins over a default, and that over a system property', () => {
    const system = { a: 'system', b: 'system', c: 'system' };
    expect(
      substituted(`${v('a')} ${v('b')} ${v('c')}`, { a: 'default', b: 'default' }, { a: 'given' }, system).text,
    ).toBe('given default system');
  });

  test('defaults combine variables, and names can be computed', () => {
    const given = { file: `${v('dir')}${v('file.separator')}x`, dir: '/data', which: 'file' };
    expect(substituted(v(v('which')), given, {}, { 'file.separator': '/' }).text).toBe('/data/x');
    expect(substituted(v('env:HOME'), {}, {}, { HOME: '/u/me' }).text).toBe('/u/me');
  });

  test('a submitted value stays marked as one, and is never read again', () => {
    const value = `${v('b')} #{systemProperties['HOME']}`;
    expect(substituted(v('file'), { file: `/in/${v('a')}`, b: 'no' }, { a: value }, { HOME: '/u' }).segments).toEqual([
      { text: '/in/', origin: 'definition' },
      { text: value, origin: 'jobParameters', name: 'a', supplied: 'parameter' },
    ]);
  });

  test("JSL's expressions are plain text", () => {
    const text = "#{systemProperties['HOME']} #{x}";
    expect(substituted(`${text}${v('a')}?:b;`, {}, { a: '' }, { HOME: '/u' }).text).toBe(`${text}?:b;`);
  });

  test('it reaches class names, step names and guards', () => {
    const source = xjcl(
      defaults({ kind: 'timebased' }),
      algorithm(`com.ibm.wsspi.batch.checkpointalgorithms.${v('kind')}`),
      jobStep(v('first'), 'A', CHECKPOINTED),
      jobStep('b', 'B', guard('or', [v('first'), 'LE', v('limit')])),
    );
    const [first, second] = read(source, { first: 'load', limit: '4' }).job.elements;

    expect([first.id, first.grid.checkpointAlgorithm.ref]).toEqual(['load', expect.stringMatching(/\.timebased$/)]);
    expect(second.grid.guard).toEqual({ condition: 'OR', tests: [{ step: 'load', operator: 'le', value: 4 }] });
  });

  test('a submitter cannot compute a name to read the environment, nor stand in for it', () => {
    const source = xjcl(jobStep('a', 'A', props({ p: v(v('n')) })));
    for (const n of ['KEY', 'env:KEY']) expect(read(source, { n }, { KEY: 'secret' }).job).toBeUndefined();
    expect(substituted(v('env:KEY'), {}, { 'env:KEY': 'mine' }, { KEY: 'real' }).text).toBe('real');
  });

  test('a value for a password is secret', () => {
    const { job } = read(xjcl(jobStep('a', 'A', streams(['db', 'Db', { pswd: v('pw') }]))), { pw: 'x' });
    expect(job.properties).toEqual([{ name: 'zbatch.secretParameters', value: 'pw' }]);
  });

  test('with no values, a variable is left for the submitter', () => {
    const { diagnostics, xjcl: document } = readJobXml(xjcl(jobStep('a', v('class'), props({ p: v('p') }))), 'job.xml');
    expect([diagnostics, document.openVariables]).toEqual([[], ['class', 'p']]);
  });

  test('a parallel job leaves the variables of its steps for each sub-job', () => {
    const run = `<run instances="multiple" jvm="single" job-class="Sub">${props({ input: v('input') })}</run>`;
    const source = xjcl(run, jobStep('a', 'A', props({ range: v('range') })));

    expect(faultsIn(source, {})).toEqual([expect.stringContaining(`ZBT2501E: ${v('input')}`)]);
    expect(withoutLocations(read(source, { input: 'in' }).xjcl)).toEqual({
      applicationName: 'Nightly',
      openVariables: ['range'],
      root: expect.objectContaining({ name: 'job' }),
      substitutions: expect.anything(),
      runs: [
        {
          instances: 'multiple',
          jvm: 'single',
          jobClass: 'Sub',
          properties: [{ name: 'input', value: "#{jobParameters['input']}" }],
        },
      ],
    });
    const asSubJob = (submitted) => readJobXml(source, 'job.xml', { submitted, system: {}, isSubJob: true });
    expect(asSubJob({ input: 'in' }).job).toBeUndefined();
    expect(asSubJob({ input: 'in', range: 'A-M', other: '' })).toMatchObject({
      diagnostics: [],
      xjcl: { openVariables: [] },
    });
  });

  test('defaults that multiply or nest without end are refused', () => {
    const doubling = Array.from({ length: 30 }, (_, n) => [`d${n}`, n === 29 ? '' : v(`d${n + 1}`).repeat(4)]);
    for (const [value, given] of [
      [v('d0'), Object.fromEntries(doubling)],
      [`${'${'.repeat(5000)}x${'}'.repeat(5000)}`, {}],
    ]) {
      expect(faultsIn(xjcl(defaults(given), jobStep('a', 'A', props({ p: value }))), {})).toEqual([
        expect.stringContaining('ZBT2505E'),
      ]);
    }
  });
});

describe('faults have a line and a column', () => {
  const step = (...parts: string[]) => jobStep('a', 'A', ...parts);
  const retry = 'com.ibm.batch.step.retry';

  test.each([
    [
      [defaults({ input: 'x' }), step(props({ p: v('inptu'), q: v('input') }))],
      /3:\d+: ZBT2501E.*Did you mean "input"/,
    ],
    [[step(props({ p: '$\x7bopen' }))], /2:\d+: ZBT2502E/],
    [[step(props({ p: v('') }))], /2:\d+: ZBT2503E/],
    [[defaults({ a: v('b'), b: v('a') }), step(props({ p: v('a') }))], /2:21: ZBT2504E.*a} → .*b} → .*a}/],
    [[step(props({ p: v('env:NONE') }))], /2:\d+: ZBT2506E/],
    [[defaults({ idle: 1 }), step()], /2:21: ZBT2507W/],
    [[jobStep('a', ' ')], /2:20: ZBT2510E: <classname> is empty/],
    [[step(), jobStep('b', 'B', guard('OR', ['a', 'is', 0]))], /3:\d+: ZBT2511E.*"is"/],
    [[props({ 'com.ibm.websphere.batch.transaction.policy': 'XA' }), step()], /2:\d+: ZBT2511E/],
    [[step(), jobStep('b', 'B', guard('OR', ['a', 'eq', 'four']))], /3:\d+: ZBT2512E/],
    [[step(props({ [`${retry}.count`]: -1 }))], /2:\d+: ZBT2512E/],
    [[step(), step()], /3:1: ZBT2513E/],
    [[every(1), every(2), step()], /3:1: ZBT2513E/],
    [[step(streams(['in', 'X'], ['in', 'Y']))], /2:\d+: ZBT2513E/],
    [[step(CHECKPOINTED)], /2:\d+: ZBT2514E.*checkpoint-algorithm/],
    [[step(SUMMED)], /2:\d+: ZBT2514E.*results-algorithm/],
    [[step(guard('OR', ['b', 'eq', 0])), jobStep('b', 'B')], /2:\d+: ZBT2515E/],
    [['<job-step name="a"/>'], /2:1: ZBT2516E/],
    [[step('<exec executable="ls"/>')], /2:1: ZBT2516E/],
    [[step('<env-entries/>')], /2:\d+: ZBT2517E/],
    [
      [
        step(
          props({
            [`${retry}.count`]: 1,
            [`${retry}.include.exception.class.1`]: 'A',
            [`${retry}.exclude.exception.class.1`]: 'B',
          }),
        ),
      ],
      /2:\d+: ZBT2518E/,
    ],
    [[step(), '<job-step name="b" application-name="Other"><classname>B</classname></job-step>'], /3:\d+: ZBT2519W/],
    [[step(props({ [`${retry}.include.exception.class.1`]: 'A' }))], /2:\d+: ZBT2520W/],
    [[step(props({ [`${retry}.cuont`]: 3 }))], /2:\d+: ZBT2521W.*Did you mean ".*retry.count"/],
    [[step(streams(['out', pattern('TextFileWriter'), { Append: 'true' }]))], /2:\d+: ZBT2529W.*"append"/],
    [[step(props({ 'zbatch.restartable': 'perhaps' }))], /2:1: ZBT2902E/],
    [['<job-step name="a"><clasname>A</clasname></job-step>'], /2:20: ZBT2011E.*Did you mean "classname"/],
    [[], /1:1: ZBT2014E.*job-step/],
  ])('%#: %s', (parts, fault) => {
    expect(faultsIn(xjcl(...parts), {})).toEqual([expect.stringMatching(fault)]);
  });

  test('a submitted value that nothing takes is pointed out', () => {
    const source = xjcl(defaults({ input: 'x' }), step(props({ p: v('input') })));
    expect(faultsIn(source, { inptu: 'y' })).toEqual([expect.stringMatching(/ZBT2508W.*Did you mean "input"/)]);
  });
});
