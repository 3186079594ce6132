import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startTopology } from '../../scripts/topology-site.mjs';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { useSystem } from '../support/zos.js';

test('the site runs as started tasks, and the shipped jobs run on it', { timeout: 400_000 }, async () => {
  const folder = tempFolder();
  const site = await startTopology({ folder, anyPorts: true });
  onTestFinished(site.stop);
  const { syslog } = useSystem(join(folder, 'zos'));
  const env = { ...site.clientEnvironment, ZBATCH_USER: 'Fred', ZBATCH_PASSWORD: 'fredpwd' };
  const operator = (...args: string[]) => zbatch(folder, ['operator', ...args], env);
  const submit = async (member: string) =>
    (await zbatch(folder, ['jes', 'submit', join(projectRoot, `jcl/${member}.jcl`)], env)).stdout;

  expect((await operator('D A')).stdout).toBe('JSRDISP\nJSREXEC1\nJSREXEC2\nJSRMON\n');
  expect((await operator('F JSREXEC1,APPL=QUIESCE')).stdout).toContain('IS QUIESCED');
  await eventually(
    async () => readFileSync(join(folder, 'JSREXEC1/logs/messages.log'), 'utf8'),
    (log) => /drain/i.test(log),
  );

  const [host, port] = site.dispatcher.split(':');
  writeFileSync(join(folder, 'wsgrid.props'), `scheduler-host=${host}\nscheduler-port=${port}\n`);
  writeFileSync(
    join(folder, 'ZBTGRID.props'),
    'application-name=SleepyBatchletSample-1.0\ndeployed-job=sleepy-batchlet\nsubstitution-prop.sleep.time.seconds=1\n',
  );
  const [local, grid, db2] = await Promise.all(['ZBTSUBM', 'ZBTGRID', 'ZBTDB2'].map(submit));
  expect(local).toMatch(/"submitter":"FRED".*ZBTSUBM ENDED, RC=0000/s);
  expect(grid).toMatch(/WSGrid exit status 0\n.*ZBTGRID ENDED, RC=0000/s);
  expect(db2).toContain('STEP WRITE RC=0000');
  const ddl = readFileSync(join(folder, 'repository.sql'), 'utf8');
  expect(ddl.match(/^GRANT .*\s+ZBATCH\.WLP/gm)).toHaveLength(ddl.match(/^CREATE TABLE/gm)?.length ?? -1);
  expect(ddl).not.toMatch(/.{73}/);
  expect(syslog()).toMatch(/^JSREXEC2 ZBT9835I/m);
  expect(syslog()).not.toMatch(/JSREXEC1 ZBT9835I|BPXM023I/);

  expect(await operator('S ZBTMON,JOBNAME=JSRMON')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already active'),
  });
  expect(await operator('--wait', 'P JSRDISP')).toMatchObject({ code: 0 });
  expect(syslog()).toContain('JSRDISP  ZBT9832I SERVER JSRDISP HAS STOPPED');
  // With the dispatcher gone WSGrid exits with 240, which must not read as 0.
  expect(await submit('ZBTGRID')).toMatch(/WSGrid exit status 240\n.*RC=3840/s);
});
