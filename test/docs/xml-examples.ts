// Makes a whole document of an XML block, and validates it as `zbatch validate` does.
import { join } from 'node:path';
import { checkRefs } from '../../src/job/check-refs.js';
import { readJobXml } from '../../src/job/read-job-xml.js';
import { topJobOf } from '../../src/job/xjcl/parallel.js';
import { formatMessage } from '../../src/messages/message.js';
import { describeApplication } from '../../src/servant/application-contents.js';
import { readConfig } from '../../src/server/config/read-config.js';
import { tempFolder } from '../support/folders.js';
import type { Block } from './blocks.js';

/** The artifacts that the examples leave to an application. Every other ref must be a built-in. */
const OF_APPLICATIONS = [
  'addBonus',
  'sendReport',
  'payments',
  'ledger',
  'monthlyInterest',
  'com.bank.Post',
  'com.bank.Lines',
  'com.bank.Rows',
  'bank.AccountRanges',
];
const { artifacts, errors } = describeApplication({});
const KNOWN = { artifacts: [...artifacts, ...OF_APPLICATIONS], errors };

const READER = '<reader ref="payments"/>';
const WRITER = '<writer ref="ledger"/>';

function inJob(steps: string): string {
  const next = /next="(\w+)"/.exec(steps)?.[1];
  const following = next ? `<step id="${next}"><batchlet ref="sendReport"/></step>` : '';
  return `<job id="example" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">${steps}${following}</job>`;
}
const inStep = (xml: string) => inJob(`<step id="only">${xml}</step>`);
const inChunk = (xml: string) =>
  inStep(`<chunk>${xml.includes('<reader') ? '' : READER}${xml}${xml.includes('<writer') ? '' : WRITER}</chunk>`);

const gridStep = (name: string, xml = '') =>
  `<job-step name="${name}">${xml}<classname>com.bank.Post</classname></job-step>`;
const inXjcl = (xml: string) => `<job name="Example">${xml}</job>`;

/** By the block's first element. Any other belongs in server.xml, which refuses what it does not know. */
const JOB_AROUND: Record<string, (xml: string) => string> = {
  job: (xml) => xml,
  step: inJob,
  chunk: inStep,
  batchlet: inStep,
  partition: (xml) => inStep(`<chunk>${READER}${WRITER}</chunk>${xml}`),
  reader: inChunk,
  processor: inChunk,
  writer: inChunk,
  property: (xml) => inChunk(`<reader ref="payments"><properties>${xml}</properties></reader>`),
  run: (xml) => inXjcl(xml + gridStep('post')),
  bds: (xml) => inXjcl(gridStep('post', `<batch-data-streams>${xml}</batch-data-streams>`)),
  'step-scheduling': (xml) => inXjcl(gridStep('post') + gridStep('report', xml)),
};

function jobDiagnostics(xml: string) {
  const whole = xml.replace('<chunk>…</chunk>', `<chunk>${READER}${WRITER}</chunk>`).replaceAll('>…<', '><');
  const { draft, diagnostics, xjcl } = readJobXml(whole, 'example.xml');
  if (!draft) return diagnostics;
  const { model, faults } = xjcl ? topJobOf(draft, xjcl) : { model: draft, faults: [] };
  return [...diagnostics, ...faults, ...checkRefs(model, KNOWN)];
}

/** What a page's fragments refer to, and leave to the rest of server.xml. */
const REST_OF_SERVER: Record<string, string> = {
  'docs/queues.md':
    '<jmsConnectionFactory id="payments"><properties.wmqJms queueManager="MQS1"/></jmsConnectionFactory>',
};

const USERS = `<server><basicRegistry><user name="ada" password="a-password"/></basicRegistry>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin"><user name="ada"/></security-role>
  </authorization-roles></server>`;

function serverDiagnostics(xml: string, page: string) {
  const variables = Array.from(xml.matchAll(/\$\{env\.(\w+)\}/g), ([, name]) => `${name}=a-value-of-some-length\n`);
  const folder = tempFolder({
    'servers/example/server.xml': xml.includes('<server>')
      ? xml
      : `<server>${xml}${REST_OF_SERVER[page] ?? ''}</server>`,
    'servers/example/server.env': variables.join(''),
    'servers/example/bootstrap.properties': 'db.host=localhost',
    'shared/config/users.xml': USERS,
    'shared/config/repository.xml': '<server/>',
  });
  return readConfig(join(folder, 'servers/example/server.xml')).diagnostics;
}

/** Warnings count: an example must not earn one. */
export function xmlFaults({ text, page }: Block): string[] {
  const around = JOB_AROUND[/<([\w-]+)/.exec(text)?.[1] ?? ''];
  const diagnostics = around ? jobDiagnostics(around(text)) : serverDiagnostics(text, page);
  return diagnostics.filter(({ message }) => !message.id.endsWith('I')).map(({ message }) => formatMessage(message));
}
