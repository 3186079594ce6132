import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readJobXml } from '../../../src/job/read-job-xml.js';
import { faultsIn, JOB_TAG, jobXml, stepXml, withoutLocations } from '../../support/job-xml.js';

const LOAD = jobXml(
  '<step id="load">',
  '  <chunk item-count="5">',
  '    <reader ref="in"><properties><property name="code" value="007"/></properties></reader>',
  '    <writer ref="out"/>',
  '  </chunk>',
  '  <stop on="LATER" restart="load"/>',
  '</step>',
);

const at = (line: number, column: number) => ({ file: 'job.xml', line, column });

test('the model holds values as written, and the place of each part', () => {
  const { job, diagnostics } = readJobXml(LOAD, 'job.xml');
  expect(diagnostics).toEqual([]);
  expect(job.elements).toEqual([
    {
      kind: 'step',
      id: 'load',
      properties: [],
      listeners: [],
      chunk: {
        itemCount: '5',
        reader: { ref: 'in', properties: [{ name: 'code', value: '007' }], location: at(4, 5) },
        writer: { ref: 'out', properties: [], location: at(5, 5) },
        location: at(3, 3),
      },
      transitions: [{ kind: 'stop', on: 'LATER', restart: 'load', location: at(7, 3) }],
      location: at(2, 1),
    },
  ]);
});

test.each([
  ['the Java EE namespace', LOAD.replace(/xmlns=.*"/, 'xmlns="http://xmlns.jcp.org/xml/ns/javaee" version="1.0"')],
  ['a prefix', LOAD.replace(/<(\/?)/g, '<$1jsl:').replace('xmlns', 'xmlns:jsl')],
  ['comments', LOAD.replaceAll('\n', '<!-- <step id="old"/> -->\n')],
  ['a schema location', LOAD.replace('id=', 'xmlns:xsi="urn:xsi" xsi:schemaLocation="a b" id=')],
])('a job with %s gives the same model', (_, source) => {
  expect(faultsIn(source)).toEqual([]);
  expect(withoutLocations(readJobXml(source, 'a').job)).toEqual(withoutLocations(readJobXml(LOAD, 'b').job));
});

test.each([
  ['no namespace', LOAD.replace(JOB_TAG, '<job id="nightly">'), /1:1: ZBT2103W/],
  ['a version that does not fit', LOAD.replace('2.0', '1.0'), /1:63: ZBT2104W: .*"2.0"/],
  ['no version', LOAD.replace(' version="2.0"', ''), /1:1: ZBT2104W/],
  ['an id that is no XML name', jobXml(stepXml('1st step')), /2:1: ZBT2105W/],
  ['a step named as the job', jobXml(stepXml('nightly')), /2:1: ZBT2105W/],
])('a job with %s runs, with a warning', (_, source, expected) => {
  expect(faultsIn(source)).toEqual([expect.stringMatching(expected)]);
  expect(readJobXml(source, 'job.xml').job).toBeDefined();
});

test.each([
  ['another root', '<server/>', /1:1: ZBT2101E: .*<server>/],
  ['another namespace', LOAD.replace('jakartaee', 'jakarta'), /1:1: ZBT2102E/],
  ['an element of another namespace', LOAD.replace('<writer', '<writer xmlns="urn:x"'), /5:5: ZBT2018E/],
  ['a misspelt element', LOAD.replace('<writer', '<writter'), /5:5: ZBT2011E: .*Did you mean "writer"/],
  ['a misspelt step', LOAD.replaceAll('step', 'Step'), /2:1: ZBT2011E: .*Did you mean "step"/],
  ['an unknown element', LOAD.replace('<writer', '<script/><writer'), /5:5: ZBT2011E: .*<chunk>\. It takes <reader>/],
  ['a misspelt attribute', LOAD.replace('item-count', 'itemCount'), /3:10: ZBT2012E: .*Did you mean "item-count"/],
  ['a misspelt required attribute', LOAD.replace('ref="out"', 'rf="out"'), /5:13: ZBT2012E: .*Did you mean "ref"/],
  ['a missing attribute', LOAD.replace(' ref="out"', ''), /5:5: ZBT2013E: <writer> needs the attribute "ref"/],
  ['a missing writer', LOAD.replace(/<writer.*/, ''), /3:3: ZBT2014E: <chunk> needs a <writer>/],
  ['two kinds of work', LOAD.replace('<stop', '<batchlet ref="b"/><stop'), /7:3: ZBT2015E: .*<batchlet>, <chunk>/],
  ['elements out of order', LOAD.replace('<stop', '<properties/><stop'), /7:3: ZBT2016E: .*before <chunk>/],
  ['stray text', LOAD.replace('</chunk>', '--></chunk>'), /3:3: ZBT2017E: .*"-->"/],
])('a job with %s gets one error', (_, source, expected) => {
  expect(faultsIn(source)).toEqual([expect.stringMatching(expected)]);
  expect(readJobXml(source, 'job.xml').job).toBeUndefined();
});

test('all faults are reported at once, in the order of the file, even inside a misspelt element', () => {
  const source = jobXml(
    stepXml('first', 'next="secnd"'),
    '<stp id="second">',
    '  <chunk item-count="ten"',
    '         skiplimit="3">',
    '    <reader ref="in"/>',
    '  </chunk>',
    '</stp>',
  );
  expect(faultsIn(source).map((fault) => fault.split(': ', 2).join(' '))).toEqual([
    'job.xml:2:1 ZBT2208E',
    'job.xml:3:1 ZBT2011E',
    'job.xml:4:3 ZBT2014E',
    'job.xml:4:3 ZBT2902E',
    'job.xml:5:10 ZBT2012E',
  ]);
});

test('a file with errors without end is given up on', () => {
  const faults = faultsIn(jobXml(stepXml('a'), '<nonsense/>'.repeat(20_000)));
  expect(faults).toHaveLength(501);
  expect(faults.at(-1)).toMatch(/ZBT2201E/);
});

test('a message stays one short line, whatever it quotes', () => {
  const [fault] = faultsIn(jobXml(stepXml('a'.repeat(500_000), `next="${'b'.repeat(500_000)}&#10;"`)));
  expect(fault).toMatch(/^job.xml:2:1: ZBT2208E: .{1001}$/);
});

test('any damage to a file gives a job or an error, and never an exception', () => {
  const scraps = [
    '<',
    '>',
    '/',
    '"',
    "'",
    '&',
    '=',
    ':',
    '<!--',
    '<![CDATA[',
    '<?',
    '<!DOCTYPE',
    '<!',
    '<constructor/>',
    '<toString/>',
    '\0',
  ];
  const edit = fc.tuple(fc.nat(LOAD.length), fc.nat(30), fc.oneof(fc.constantFrom(...scraps), fc.string()));
  const damaged = fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((text, [start, cut, put]) => text.slice(0, start) + put + text.slice(start + cut), LOAD),
    );
  fc.assert(
    fc.property(fc.oneof(damaged, fc.uint8Array()), (source) => {
      const { job, diagnostics } = readJobXml(source, 'job.xml');
      expect(job === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
      expect(diagnostics.every(({ location }) => location.line > 0 && location.column > 0)).toBe(true);
    }),
    { seed: 352, numRuns: 2000 },
  );
});
