// What programs are written against. A change to a snapshot must keep them working: `npm test -- test/surface -u`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { program } from '../../src/cli/program.js';
import { libertyApis } from '../../src/server/rest/liberty/api.js';
import { openApiDocument } from '../../src/server/rest/openapi.js';
import { serverApi } from '../../src/server/rest/server-routes.js';
import { v1Api } from '../../src/server/rest/v1/api.js';
import { zbatch } from '../support/cli.js';
import { projectRoot } from '../support/folders.js';
import { declarationsOf } from './declarations.js';

const { exports, bin } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));

test("the package's exports", async () => {
  const entries = Object.entries(exports).flatMap(([name, { types }]) =>
    types ? [[`zbatch${name.slice(1)}`, join(projectRoot, types)]] : [],
  );
  await expect(declarationsOf(Object.fromEntries(entries))).toMatchFileSnapshot('exports.snap');
});

test('the help of every zbatch command', async () => {
  const helpOf = (command) => [
    command.configureOutput({ getOutHelpWidth: () => 120 }).helpInformation(),
    ...command.commands.flatMap(helpOf),
  ];
  await expect(helpOf(program).join('\n')).toMatchFileSnapshot('zbatch-help.snap');
});

test("the help of IBM's commands", async () => {
  const helps = await Promise.all(
    ['batchManager', 'lrcmd', 'WSGrid'].map((name) =>
      zbatch(projectRoot, ['--help'], {}, join(projectRoot, bin[name])),
    ),
  );
  await expect(helps.map(({ stdout }) => stdout).join('\n')).toMatchFileSnapshot('ibm-help.snap');
});

test('the OpenAPI document', async () => {
  const jobApis = [v1Api, ...libertyApis];
  const { paths, components } = openApiDocument([...jobApis, serverApi(undefined, jobApis)]);
  await expect(`${JSON.stringify({ paths, components }, null, 1)}\n`).toMatchFileSnapshot('openapi.snap');
});
