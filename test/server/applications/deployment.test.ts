import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import yazl from 'yazl';
import { extractArchive } from '../../../src/server/applications/archive.js';
import { zbatch } from '../../support/cli.js';
import { eventually } from '../../support/eventually.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { runServer, serverFolder, startServer } from '../../support/server.js';
import { batchletJob, batchlets, jobsOf } from '../../support/server-jobs.js';

/** `slow` loads its version only after the gate, as a job does that imports something late. */
const version = (name: string) => ({
  ...batchlets({
    quick: `return '${name}';`,
    slow: `await gate('go'); return (await import('./late.mjs')).default;`,
    mended: name === 'one' ? `throw new Error('A fault.');` : `return '${name}';`,
  }),
  'late.mjs': `export default '${name}';`,
});

function zipOf(files: Record<string, string>, options = {}) {
  const zip = new yazl.ZipFile();
  for (const [name, text] of Object.entries(files))
    zip.addBuffer(Buffer.from(text), name, { compress: false, ...options });
  zip.end();
  return buffer(zip.outputStream);
}

const replaced = (bytes: Buffer, from: string, to: string) =>
  Buffer.from(bytes.toString('latin1').replaceAll(from, to), 'latin1');

it('updates and removes an application while its jobs finish on the code they began with', async () => {
  const server = await startServer({ applications: { app: version('one') } });
  const jobs = jobsOf(server);
  const store = join(server.folder, 'workarea/applications/app');
  const versions = () => readdirSync(store).filter((name) => name !== 'current');
  const failed = await jobs.run('mended');
  const slow = await jobs.submit('slow');
  await jobs.reached('go');

  writeFiles(join(server.folder, 'dropins/app'), version('two'));
  await server.printed(/CWWKZ0003I/);
  expect(await jobs.result('quick')).toBe('two');
  expect((await jobs.ended(await jobs.act(failed, 'restart'))).steps[0]?.exitStatus).toBe('two');
  expect(versions()).toHaveLength(2);

  rmSync(join(server.folder, 'dropins/app'), { recursive: true });
  await server.printed(/CWWKZ0009I/);
  await expect(jobs.submit('quick')).rejects.toThrow('ZBT7301E');
  await eventually(() => expect(versions()).toHaveLength(1));
  jobs.openGate('go');
  expect((await jobs.ended(slow)).steps[0]?.exitStatus).toBe('one');
  await eventually(() => expect(existsSync(store)).toBe(false));
});

it('goes on serving the old version after a broken update, also once started again', async () => {
  const place = serverFolder({ applications: { app: version('one') } });
  const app = join(place.folder, 'dropins/app');
  const first = await runServer(place);
  writeFiles(app, { 'jobs/slow.xml': batchletJob('slow').slice(0, 90) });
  await first.printed(/CWWKZ0004E.*dropins\/app\/jobs\/slow.xml/s);
  writeFiles(app, { 'index.mjs': `import './not-copied-yet.mjs';` });
  await first.printed(/CWWKZ0004E.*dropins\/app\/not-copied-yet.mjs/);
  expect(await jobsOf(first).result('quick')).toBe('one');
  await first.stop();

  const second = await runServer(place);
  expect(await jobsOf(second).result('quick')).toBe('one');
  await second.stop();

  const clean = await runServer(place, ['--clean']);
  await expect(jobsOf(clean).submit('quick')).rejects.toThrow(/not deployed.*not-copied-yet/);
});

it('deploys a package with its dependencies, but not until it is wholly copied', async () => {
  const dependency = (name: string, exported: string, dependencies = {}) => ({
    [`${name}/package.json`]: JSON.stringify({ dependencies }),
    [`${name}/index.js`]: `module.exports = ${exported};`,
  });
  const folder = tempFolder({
    ...dependency('store/node_modules/rates', `'rates+' + require('round')`, { round: '1' }),
    ...dependency('store/node_modules/round', `'round1'`),
    ...dependency('pay/node_modules/round', `'round2'`),
    ...dependency('pay/node_modules/linter', `''`),
  });
  symlinkSync(join(folder, 'store/node_modules/rates'), join(folder, 'pay/node_modules/rates'));
  writeFiles(join(folder, 'pay'), {
    ...batchlets({ uses: `return (await import('rates')).default + ' ' + (await import('round')).default;` }),
    'package.json': JSON.stringify({
      dependencies: { rates: '1', round: '2', zbatch: '*' },
      devDependencies: { linter: '1' },
    }),
    '.env': 'PASSWORD=secret',
  });
  const [server, packaged] = await Promise.all([startServer(), zbatch(folder, ['package', 'pay', '--json'])]);
  expect(packaged.json()).toMatchObject({ archive: join(folder, 'pay.zip'), jobs: ['uses'], files: 9 });

  const bytes = readFileSync(join(folder, 'pay.zip'));
  writeFiles(server.folder, { 'dropins/Pay-1.0.war': bytes.subarray(0, -30) });
  await server.printed(/CWWKZ0002E.*ZBT7303E/);
  const jobs = jobsOf(server, 'Pay-1.0');
  expect(await jobs.call('/applications')).toEqual({ items: [] });
  appendFileSync(join(server.folder, 'dropins/Pay-1.0.war'), bytes.subarray(-30));
  await server.printed(/CWWKZ0001I: Application Pay-1.0/);
  expect(await jobs.result('uses')).toBe('rates+round1 round2');

  rmSync(join(folder, 'pay/node_modules/rates'));
  expect(await zbatch(folder, ['package', 'pay'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('ZBT7307E'),
  });
});

it('deploys what server.xml declares, and is not held up by an application that never loads', async () => {
  const server = await startServer({
    xml: '<webApplication name="app" location="release-7.zip"/><application location="absent.war"/>',
    files: { 'apps/release-7.zip': await zipOf(version('seven')) },
  });
  await server.printed(/CWWKZ0014W: The application absent/);
  writeFiles(server.folder, { 'dropins/stuck/index.mjs': 'await new Promise(() => {});', 'dropins/notes.txt': '' });
  await eventually(() => expect(existsSync(join(server.folder, 'workarea/applications/stuck'))).toBe(true));
  writeFiles(server.folder, { 'apps/release-7.zip': await zipOf(version('eight')) });
  await server.printed(/CWWKZ0003I/);
  expect(await jobsOf(server).result('quick')).toBe('eight');
  expect((await server.stop()).code).toBe(0);
});

it.each([
  ['climbs out', async () => replaced(await zipOf({ 'xx/out.txt': '' }), 'xx/', '../'), 'invalid relative path'],
  [
    'climbs out with backslashes',
    async () => replaced(await zipOf({ 'xx/out.txt': '' }), 'xx/', '..\\'),
    'invalid relative path',
  ],
  ['is a link', () => zipOf({ link: '..' }, { mode: 0o120777 }), 'symbolic link'],
  ['is not filled in yet', async () => replaced(await zipOf({ a: 'content' }), 'content', '\0'.repeat(7)), 'damaged'],
])('refuses an archive with an entry that %s', async (_, make, cause) => {
  const folder = tempFolder({ 'a.zip': await make() });
  await expect(extractArchive(join(folder, 'a.zip'), join(folder, 'copy'))).rejects.toThrow(cause);
  expect(readdirSync(folder).filter((name) => name !== 'copy')).toEqual(['a.zip']);
});

it('takes an archive of the folder for one of its contents', async () => {
  const folder = tempFolder();
  writeFileSync(
    join(folder, 'a.zip'),
    await zipOf({ 'pay/jobs/a.xml': '', 'pay/index.ts': '', '__MACOSX/pay/._a': '' }),
  );
  await extractArchive(join(folder, 'a.zip'), join(folder, 'copy'));
  expect(readdirSync(join(folder, 'copy')).sort()).toEqual(['index.ts', 'jobs']);
});
