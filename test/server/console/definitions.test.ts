import { expect, test } from 'vitest';
import { describeText } from '../../../src/operator/console/describe-job.js';
import { jobXml } from '../../support/topology.js';
import { defaults, jobStep, props, v, xjcl } from '../../support/xjcl.js';

const SITE = { secretParameters: ['card*'], surroundings: () => ({ systemProperties: { HOST: 'hush-host' } }) };

const described = (text: string, parameters?) =>
  describeText({ appName: 'app', jobXmlName: 'job', jobXml: text }, SITE, parameters);

const given = (name: string, fallback?: string) =>
  `#{jobParameters['${name}']}${fallback === undefined ? '' : `?:${fallback};`}`;

const properties = (values: Record<string, string>) =>
  `<properties>${Object.entries(values)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('')}</properties>`;

const step = (id: string, more = '', inner = '') => `<step id="${id}" ${more}><batchlet ref="work"/>${inner}</step>`;
const parameter = (name: string, more = {}) => ({ name, default: null, required: false, secret: false, ...more });

test("a flow has every element and transition, as the execution's parameters make them", () => {
  const text = jobXml(
    'job',
    `${step('first', `next="${given('next', 'both')}"`, '<stop on="HOLD" restart="choose" exit-status="HELD"/>')}
    <split id="both" next="choose">
      <flow id="left">${step('a', '', '<partition><plan partitions="2"/></partition>')}</flow><flow id="right">${step('b')}</flow>
    </split>
    <decision id="choose" ref="decider"><fail on="BAD*"/><end on="*"/></decision>`,
  );
  expect(described(text).flow).toMatchObject([
    {
      id: 'first',
      artifacts: ['work'],
      transitions: [
        { kind: 'stop', on: 'HOLD', to: 'choose', exitStatus: 'HELD' },
        { kind: 'next', on: null, to: 'both' },
      ],
    },
    { kind: 'split', children: [{ id: 'left', children: [{ id: 'a', isPartitioned: true }] }, { id: 'right' }] },
    { kind: 'decision', artifacts: ['decider'], transitions: [{ kind: 'fail', on: 'BAD*' }, { kind: 'end' }] },
  ]);
  expect(described(text, { next: 'choose' }).flow[0].transitions[1].to).toBe('choose');
});

test('job XML lists its parameters with their defaults, and gives no secret away', () => {
  const values = {
    'zbatch.secretParameters': 'pin',
    day: given('day'),
    out: given('out', `out/${given('day', 'today')}`.replace(/;$/, '')),
    code: given('pin', 'hush-1'),
    number: given('cardNumber', 'hush-2'),
    key: given('key', 'hush-3'),
    dbPassword: "#{jobProperties['key']}",
    pwd: 'hush-4',
    url: given('url', 'postgres://ann:hush-5@localhost/db'),
    marked: given('marked', 'hush-6'),
  };
  const definition = described(jobXml('job', `<!-- hush-7 -->${properties(values)}${step('a')}`), {
    marked: '********',
  });

  expect(definition.parameters).toEqual([
    parameter('day', { default: 'today', required: true }),
    parameter('out', { default: `out/${given('day', 'today')}` }),
    ...['pin', 'cardNumber', 'key', 'url', 'marked'].map((name) => parameter(name, { secret: true })),
  ]);
  expect(definition.text).toContain(`<property name="day" value="${given('day')}"/>`);
  expect(JSON.stringify(definition)).not.toContain('hush');
});

test("xJCL's variables are its parameters, and its steps follow one another", () => {
  const used = props({ file: v('file'), day: v('day'), host: v('HOST'), home: v('env:HOME'), pswd: v('word') });
  const text = xjcl(defaults({ day: 'monday', word: 'hush' }), jobStep('a', 'First', used), jobStep('b', v('second')));
  const definition = described(text);

  expect(definition.parameters).toEqual([
    parameter('file', { required: true }),
    parameter('HOST'),
    parameter('second', { required: true }),
    parameter('day', { default: 'monday' }),
    parameter('word', { secret: true }),
  ]);
  expect(JSON.stringify(definition)).not.toContain('hush');
  expect(described(text, { file: 'f', second: 'Second' })).toMatchObject({
    language: 'xjcl',
    unavailable: null,
    flow: [
      { id: 'a', transitions: [{ kind: 'next', to: 'b' }] },
      { id: 'b', artifacts: ['Second'] },
    ],
  });
});

test('text that is no job says why', () => {
  expect(described('<job')).toMatchObject({ flow: [], text: null, unavailable: expect.stringMatching(/ZBT\d+E/) });
});
