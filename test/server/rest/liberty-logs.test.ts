import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text as readText } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import yauzl from 'yauzl';
import { job, LIBERTY, restSite, step } from '../../support/rest.js';

const start = restSite();

async function download(server, path) {
  const response = await server.open(`GET ${LIBERTY}/${path}`);
  expect(response.headers.get('Content-Type')).toBe('application/zip');
  const zip = await promisify(yauzl.fromBuffer)(Buffer.from(await response.arrayBuffer()));
  const entries = [];
  await new Promise((resolve) => zip.on('entry', (entry) => entries.push(entry)).on('end', resolve));
  const files = {};
  for (const entry of entries)
    files[entry.fileName] = await readText(await promisify(zip.openReadStream).call(zip, entry));
  return { disposition: response.headers.get('Content-Disposition'), files };
}

const framed = (path, text) =>
  `xxxxx Begin file: ${path} xxxxxxxxxxxxxxxxxx\n${text}\nxxxxx End file: ${path} xxxxxxxxxxxxxxxxxx\n`;

test("any server gives a log's files as text, zip and parts, though they are gone from the disk", async () => {
  const executor = await start();
  await executor.run('parts', { say: 'größe ', times: '1100' });
  const { logPath } = await executor.service.execution(1);
  const parts = ['part.1.log', 'work/0/part.1.log', 'work/0/part.2.log', 'work/1/part.1.log', 'work/1/part.2.log'];
  const files = parts.map((part) => [`execution.1/${part}`, readFileSync(join(logPath, part), 'utf8')]);
  const ofInstance = files.map(([path, text]) => [`instance.1/${path}`, text]);
  rmSync(logPath, { recursive: true });
  const server = await start({ home: executor.home });

  const text = await server.call(`GET ${LIBERTY}/jobinstances/1/joblogs?type=text`);
  expect(text.headers.get('Content-Type')).toBe('text/plain; charset=UTF-8');
  expect(text.body).toBe(ofInstance.map((file) => framed(...file)).join(''));
  expect(
    (await server.call(`GET ${LIBERTY}/jobinstances/1/jobexecutions/1/joblogs?type=text&localOnly=true`)).body,
  ).toBe(files.map((file) => framed(...file)).join(''));
  expect((await server.call(`GET ${LIBERTY}/jobexecutions/1/joblogs?type=text&part=${parts[2]}`)).body).toBe(
    files[2][1],
  );
  expect(files[2][1]).toContain('größe 1099');

  expect(await download(server, 'jobinstances/1/joblogs?type=zip')).toEqual({
    disposition: 'attachment; filename="joblogs.parts.instance.1.zip"',
    files: Object.fromEntries(ofInstance),
  });
  expect(await download(server, 'jobexecutions/1/joblogs?type=zip')).toEqual({
    disposition: 'attachment; filename="joblogs.execution.1.zip"',
    files: Object.fromEntries(files),
  });
  expect(await download(server, 'jobexecutions/1/joblogs?type=zip&part=part.1.log')).toEqual({
    disposition: 'attachment; filename="joblogs.execution.1.part.1.log.zip"',
    files: Object.fromEntries([files[0]]),
  });
});

test("without a type, an instance's logs are links to each execution's, newest first, and then to the whole", async () => {
  const server = await start();
  await server.run('halt');
  await server.service.waitFor((await server.service.restart(1, { parameters: {}, keepParameters: true })).executionId);
  const base = `${server.url}${LIBERTY}/v2`;

  expect((await server.call(`GET ${LIBERTY}/v2/jobinstances/1/joblogs`)).body).toEqual([
    ...[2, 1].flatMap((id) => [
      { rel: 'joblog text', href: `${base}/jobexecutions/${id}/joblogs?type=text` },
      { rel: 'joblog zip', href: `${base}/jobexecutions/${id}/joblogs?type=zip` },
      { rel: 'joblog part text', href: `${base}/jobexecutions/${id}/joblogs?part=part.1.log&type=text` },
      { rel: 'joblog part zip', href: `${base}/jobexecutions/${id}/joblogs?part=part.1.log&type=zip` },
    ]),
    { rel: 'joblog text', href: `${base}/jobinstances/1/joblogs?type=text` },
    { rel: 'joblog zip', href: `${base}/jobinstances/1/joblogs?type=zip` },
  ]);
});

test('a part that climbs out of the log folder is refused', async () => {
  const server = await start();
  await server.run('hello');
  await server.run('hello');
  const outside = join(server.home, 'private.txt');
  writeFileSync(outside, 'not for clients');
  const climbs = ['../'.repeat(6), '..%2F'.repeat(6), '%2e%2e%5c'.repeat(6), '..%252F'.repeat(6)].map(
    (up) => `${up}private.txt`,
  );

  for (const part of [...climbs, outside, '../../instance.2/execution.2/part.1.log', 'part.1.log%00', '*', '%25']) {
    for (const type of ['text', 'zip']) {
      const { status, text } = await server.call(`GET ${LIBERTY}/jobexecutions/1/joblogs?type=${type}&part=${part}`);
      expect([status, text], part).toEqual([400, expect.stringMatching(/^ZBT7427E/)]);
    }
  }
});

test("a job's and a step's name stay text in the file name, the zip and the links", async () => {
  const server = await start();
  const partitioned = step('say', '<partition><plan partitions="1"/></partition>', '../a&amp;b #?');
  const jobXML = job('../x&quot;; filename=évil&#10;.exe', partitioned);
  await server.call(`POST ${LIBERTY}/jobinstances`, { json: { applicationName: 'payroll', jobXML } });
  await server.service.waitFor(1);

  const { disposition, files } = await download(server, 'jobinstances/1/joblogs?type=zip');
  expect(disposition).toBe('attachment; filename="joblogs.___x___filename__vil_.exe.instance.1.zip"');
  expect(Object.keys(files)).toEqual([
    'instance.1/execution.1/part.1.log',
    'instance.1/execution.1/_._a&b #?/0/part.1.log',
  ]);
  const partLinks = (await server.call(`GET ${LIBERTY}/jobexecutions/1/joblogs`)).body;
  const [{ stepExecution }] = (await server.call(`GET ${LIBERTY}/jobexecutions/1`)).body.stepExecutions;
  for (const href of [stepExecution, ...partLinks.map((link) => link.href)]) {
    expect((await server.call(`GET ${href.slice(server.url.length)}`)).status, href).toBe(200);
  }
});

test('deleting the logs keeps the history', async () => {
  const server = await start();
  await server.run('hello');

  expect((await server.call(`DELETE ${LIBERTY}/jobinstances/1/joblogs`)).status).toBe(200);
  expect(existsSync((await server.service.execution(1)).logPath)).toBe(false);
  expect(await server.call(`GET ${LIBERTY}/jobinstances/1/joblogs?type=text`)).toMatchObject({ status: 200, text: '' });
  expect((await download(server, 'jobinstances/1/joblogs?type=zip')).files).toEqual({});
});
