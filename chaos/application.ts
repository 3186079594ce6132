// Three jobs that number their records. The table has no key, so that a doubled record would show.
import { jobXml } from '../test/support/topology.js';

export const RECORDS = 40;
const PARTITIONS = 3;

const property = (name: string, value: string) => `<property name="${name}" value="${value}"/>`;
const chunk = (writer: string, properties: string, processor = '') =>
  `<chunk item-count="7"><reader ref="numbers"/>${processor}
     <writer ref="${writer}"><properties>${properties}</properties></writer></chunk>`;
const TO_TABLE = chunk('sqlWriter', property('dataSource', 'jdbc/data') + property('table', 'copied'));
const TO_FILE = chunk('textWriter', property('path', "#{jobParameters['name']}.txt"), '<processor ref="line"/>');

/** How many records each job puts in the table, and in its file. */
export const JOBS = {
  table: { rows: RECORDS, lines: 0 },
  steps: { rows: RECORDS, lines: RECORDS },
  partitioned: { rows: RECORDS * PARTITIONS, lines: 0 },
};

export const application = {
  'index.js': `import { setTimeout as sleep } from 'node:timers/promises';
    export default { artifacts: {
      numbers: ({ step, job }) => {
        let next;
        return {
          open: (saved) => { next = saved ?? 0; },
          async readItem() {
            // Slow enough that most mishaps find a chunk in hand.
            await sleep(10);
            return next < ${RECORDS} ? { job: job.instanceId, n: (step.partition?.index ?? 0) * ${RECORDS} + next++ } : null;
          },
          checkpointInfo: () => next,
        };
      },
      line: () => ({ processItem: ({ n }) => String(n) }),
    } };`,
  'jobs/table.xml': jobXml('table', `<step id="load">${TO_TABLE}</step>`),
  'jobs/steps.xml': jobXml('steps', `<step id="write" next="load">${TO_FILE}</step><step id="load">${TO_TABLE}</step>`),
  'jobs/partitioned.xml': jobXml(
    'partitioned',
    `<step id="load">${TO_TABLE}<partition><plan partitions="${PARTITIONS}"/></partition></step>`,
  ),
};
