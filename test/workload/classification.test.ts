import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatDiagnostic } from '../../src/job/diagnostic.js';
import { readConfig } from '../../src/server/config/read-config.js';
import { classify } from '../../src/server/workload/classification.js';
import { serverFolder } from '../support/server.js';

function read(xml: string) {
  const { config, diagnostics } = readConfig(join(serverFolder({ xml }).folder, 'server.xml'));
  return { config, faults: diagnostics.map(formatDiagnostic).join('\n') };
}

const rule = (transactionClass: string, text: string) =>
  `<batchClassification transactionClass="${transactionClass}" rule="${text}"/>`;
const rules = (...all: string[]) => `<wlmClassification>${all.join('')}</wlmClassification>`;

test('the first rule that a job satisfies gives its classes', () => {
  const { config, faults } = read(`
    ${rules(
      rule('urgent', "jobclass = 'urgent' AND submitterid &lt;&gt; 'guest'"),
      rule('OPS', "submittergroup IN ('ops', 'night')"),
      rule('PAY', "(jobname LIKE 'post%' OR accounting = 'D42') AND appname = 'payroll' AND platform = 'distributed'"),
      rule('UTIL', "apptype = 'GridUtility'"),
    )}
    <zbatch>
      <serviceClass name="BATLOW" transactionClass="PAY, batch"/>
      <reportClass name="RPAY" transactionClass="PAY"/>
    </zbatch>`);
  const classesOf = ({ submitter = 'ann', groups = [], jobName = 'other', jobClass = 'Default', grid = undefined }) =>
    Object.values(
      classify(config.workload, {
        instance: { submitter, submitterGroups: groups, jobName, source: { appName: 'payroll' } },
        terms: { jobClass, accounting: '' },
        model: { elements: [{ kind: 'step', grid }] },
      }),
    ).join(' ');

  expect(faults).toBe('');
  expect(classesOf({ jobClass: 'urgent', groups: ['ops'] })).toBe('URGENT URGENT ');
  expect(classesOf({ jobClass: 'urgent', submitter: 'guest', groups: ['a', 'night'] })).toBe('OPS OPS ');
  expect(classesOf({ jobName: 'post-daily' })).toBe('PAY BATLOW RPAY');
  expect(classesOf({ grid: { isNative: true } })).toBe('UTIL UTIL ');
  expect(classesOf({})).toBe('BATCH BATLOW ');
  expect([config.workload.collectionName, config.smf]).toEqual([undefined, undefined]);
});

test("Liberty's features turn work units and SMF on", () => {
  const features =
    '<featureManager><feature>zosWlm-1.0</feature><feature>batchSMFLogging-1.0</feature></featureManager>';
  const { config } = read(features);
  expect(config.workload.collectionName).toBe('test');
  expect(config.smf).toEqual({ type: 120, file: expect.stringMatching(/test\/smf\/batch.smf$/) });
  expect(read(`${features}<zbatch><smf enabled="false"/></zbatch>`).config.smf).toBeUndefined();
});

test.each([
  [rules(rule('A', "jobName = 'x'")), /server.xml:2.*ZBT9703E.*"jobname"/],
  [rules(rule('A', 'jobclass = urgent')), /ZBT9703E.*single quotes/],
  [rules(rule('A', "jobname = 'x' AND")), /server.xml:2/],
  [rules(rule('MUCHTOOLONG', "jobname = 'x'")), /transactionClass.*1 to 8/],
  [rules('<batchClassification transactionClass="A"/>'), /rule/],
  ['<zbatch><serviceClass name="BATCH" nice="20"/></zbatch>', /-20 to 19/],
  ['<zbatch><serviceClass name="BATCH"/><serviceClass name="B" transactionClass="BATCH"/></zbatch>', /ZBT9704E/],
  ['<zbatch><smf type="30"/></zbatch>', /128 to 255/],
])('%s is refused', (xml, fault) => {
  expect(read(xml)).toEqual({ config: undefined, faults: expect.stringMatching(fault) });
});

test('a class that no rule gives is warned of', () => {
  const { config, faults } = read('<zbatch><serviceClass name="LOW" transactionClass="BACTH"/></zbatch>');
  expect([config !== undefined, faults]).toEqual([true, expect.stringMatching(/ZBT9705W.*BACTH.*BATCH/)]);
});
