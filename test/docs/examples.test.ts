// Every fenced block is checked as far as its kind allows. getting-started.postgres.test.ts runs that page.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseSelector } from '../../src/messaging/selector/index.js';
import { parseCopybook } from '../../src/records/copybook/copybook.js';
import { recordFormat } from '../../src/records/record-format.js';
import { runSql } from '../../src/testing/index.js';
import { zbatch } from '../support/cli.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { type Block, blocksOf, filesIn, linkPackages, PAGES } from './blocks.js';
import { isCommandLine, shellFaults } from './shell-examples.js';
import { typeFaults } from './typescript-examples.js';
import { xmlFaults } from './xml-examples.js';

/** The blocks that nothing here can judge, by how they begin. */
const UNCHECKED = {
  'a listing of files, topics or output': /^(index\.ts {2}|instance\/submitted|JobLogEvents\/|It waits for)/,
  "IBM's own commands and files": /^(DEFINE QLOCAL|CONNECT |RACDCERT |\[COMMON]|S ZBT|\/\/SUBMIT )/,
  'an excerpt of COBOL, Java or SQL': /^( +WORKING-STORAGE|@Named|UPDATE accounts)/,
  'a properties file': /^(--batchManager=|spi\.parallel\.)/,
};

const MESSAGE_ID = /\b(?:ZBT|CWWK[A-Z])\d{4}[IWE]\b/g;
const knownIds = new Set(readFileSync(join(projectRoot, 'docs/messages.md'), 'utf8').match(MESSAGE_ID));

/** Each throws or gives the faults of one block. */
const CHECKS = {
  xml: xmlFaults,
  shell: shellFaults,
  // One document, or one to a line.
  json: ({ text }: Block) => void text.split(/(?<=^\{.*\})\n(?=\{)/m).map((document) => JSON.parse(document)),
  copybook: ({ text }: Block) => void parseCopybook(text).layout(),
  selector: ({ text }: Block) => void parseSelector(text),
  output: ({ text }: Block) => text.match(MESSAGE_ID).flatMap((id) => (knownIds.has(id) ? [] : `${id} is no message.`)),
};

function kindOf({ language, text, file, page }: Block): string | undefined {
  if (language === 'ts' || language === 'js') return 'code';
  if (language === 'xml' || language === 'json') return language;
  if (['sh', 'bash', 'console'].includes(language) || text.split('\n').some(isCommandLine)) return 'shell';
  if (file?.endsWith('.cpy')) return 'copybook';
  if (language === 'sql' && page === 'docs/mq.md') return 'selector';
  if (text.match(MESSAGE_ID)) return 'output';
  return Object.entries(UNCHECKED).find(([, start]) => start.test(text))?.[0];
}

const blocks = PAGES.flatMap(blocksOf);
const blocksOfKind = (kind: string | undefined) => blocks.filter((block) => kindOf(block) === kind);

async function faultsOf(check, block: Block): Promise<string[]> {
  try {
    return ((await check(block)) ?? []).map((fault: string) => `${block.place}: ${fault}`);
  } catch (error) {
    return [`${block.place}: ${error.message}`];
  }
}

test('every block is of a kind that is checked, or is listed as unchecked, and every kind is met', () => {
  expect(blocksOfKind(undefined).map(({ place }) => place)).toEqual([]);
  expect(new Set(blocks.map(kindOf))).toEqual(new Set(['code', ...Object.keys({ ...CHECKS, ...UNCHECKED })]));
});

test.each(Object.entries(CHECKS))('the %s blocks are sound', async (kind, check) => {
  const faults = [];
  for (const block of blocksOfKind(kind)) faults.push(...(await faultsOf(check, block)));
  expect(faults).toEqual([]);
});

test.each([
  ['shell', 'A=1 zbatch jobs --status FAILED | zbatch restart 1 --quite', /^x: zbatch restart.*unknown option/],
  ['shell', 'zbatch rejects 12   as text', /too many arguments/],
  ['xml', '<reader ref="csvRaeder"/>', /ZBT2220E/],
  ['xml', '<zbatch maxJob="8"/>', /maxJob/],
])('the %s check finds the fault in %s', async (kind, text, fault) => {
  expect(await faultsOf(CHECKS[kind], { text, place: 'x' } as Block)).toEqual([expect.stringMatching(fault)]);
});

test('the TypeScript and JavaScript blocks type-check, and a wrong one does not', () => {
  const wrong = { page: 'wrong', place: 'wrong', language: 'ts', text: "Decimal.from('1').add(1);", file: undefined };
  expect(typeFaults([...blocksOfKind('code'), wrong])).toEqual([expect.stringMatching(/^wrong: Property 'add'/)]);
});

test("the page on testing has a test that passes under Node's own runner", () => {
  const { text } = blocksOf('docs/testing.md').find((block) => block.text.includes("'node:test'"));
  const cwd = tempFolder({ 'example.mjs': text });
  linkPackages(cwd);
  const { status, stdout } = spawnSync(process.execPath, ['--test-reporter=tap', 'example.mjs'], { cwd });
  expect([status, `${stdout}`]).toEqual([0, expect.stringContaining('# pass 1')]);
});

test("the README's job runs by the README's command", async () => {
  const readme = blocksOf('README.md');
  const copybook = '01 ACCOUNT. 05 ID PIC 9(5). 05 BALANCE PIC S9(7)V99 COMP-3.';
  const accounts = recordFormat({ copybook: parseCopybook(copybook) }).encodeAll([{ ID: 7, BALANCE: '-0.25' }]);
  const folder = tempFolder({ ...filesIn(readme), 'account.cpy': copybook, 'accounts.ebcdic': accounts });
  const bank = `sqlite:${join(folder, 'bank.db')}`;
  await runSql(bank, 'CREATE TABLE accounts (id INTEGER, balance TEXT)');
  const [, command] = /^zbatch (run .*)/m.exec(readme.map(({ text }) => text).join(''));

  expect(await zbatch(folder, command.split(' '))).toMatchObject({ code: 0 });
  expect(await runSql(bank, 'SELECT * FROM accounts')).toEqual([{ id: 7, balance: '99.75' }]);
});
