import { expect, test } from 'vitest';
import { readJobXml } from '../../src/job/read-job-xml.js';
import { xjclListing } from '../../src/server/xjcl-listing.js';
import { defaults, jobStep, props, v, xjcl } from '../support/xjcl.js';

function listingOf(text: string, submitted = {}) {
  const { job, xjcl } = readJobXml(text, 'job.xml', { submitted, system: { SITE: 'hush' } });
  return xjclListing({ model: job, source: {}, warnings: [], xjcl }, submitted).join('\n');
}

test('shows the text, and each value with its origin', () => {
  const file = `${v('folder')}/${v('day')}<${v('env:SITE')}`.replace('<', '&lt;');
  const job = xjcl(defaults({ folder: 'in', day: 'none' }), jobStep('a', 'Step', props({ file })));

  expect(listingOf(job, { day: 'mon\nday' }).split('\n')).toEqual([
    'ZBT2530I: The xJCL:',
    '<job name="Nightly">',
    '  <job-step name="a">',
    '    <classname>Step</classname>',
    '    <props>',
    `      <prop name="file" value="${file}"/>`,
    '    </props>',
    '  </job-step>',
    '</job>',
    'ZBT2531I: Its substitution values:',
    '  folder = in (default)',
    '  day = mon day (submitted)',
    '  env:SITE (system)',
  ]);
});

test.each([
  [{ pswd: 'hush&amp;' }, {}],
  [{ pin: 'hush' }, {}],
  [{ other: v('key'), pswd: v('key') }, { key: 'hush' }],
  [{ pswd: v(`key.${v('site')}`) }, { site: 'a', 'key.a': `x${v('inner')}`, inner: 'hush', 'key.b': 'hush' }],
  [{ jdbc_url: `jdbc:db2://localhost/A:password=${v('key')};` }, { key: 'hush' }],
  [{ dataSource: `postgres://me:${v('key')}@localhost/a` }, { key: 'hush' }],
])('masks the password in %j', (written, fallbacks) => {
  const secret = props({ 'zbatch.secretParameters': 'pin' });
  const listing = listingOf(xjcl('<!-- hush -->', secret, defaults(fallbacks), jobStep('a', 'Step', props(written))));

  expect(listing).toContain('********');
  expect(listing).not.toContain('hush');
});
