import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { batchManagerScript } from '../test/support/clients.js';
import { tempFolder } from '../test/support/folders.js';
import { libertyHome } from './download.js';
import { likeness, likenessOfText } from './likeness.js';
import { JVM_ARGS, startLiberty, startZbatchServer } from './servers.js';

const IBM_CLIENT = join(libertyHome, 'bin/batchManager');
const SUBMIT = 'submit --applicationName=Interop --jobXMLName';
const WAIT = '--wait --pollingInterval_s=1';

/** Each with the code that it exits with. */
const COMMANDS = [
  [35, `${SUBMIT}=numbers ${WAIT} --getJobLog`],
  [0, `${SUBMIT}=waiter --jobParameter=mode=wait --restartTokenFile=token`],
  [0, 'listJobs --jobInstanceId=<1'],
  [31, 'status --jobInstanceId=2'],
  [33, `stop --jobInstanceId=2 ${WAIT}`],
  [34, `restart --jobExecutionId=2 --jobParameter=mode=fail ${WAIT}`],
  [34, `restart --jobInstanceId=2 --reusePreviousParams ${WAIT}`],
  [8, `${SUBMIT}=waiter --controlPropertiesFile=control --restartTokenFile=token --returnExitStatus`],
  [35, 'status --jobExecutionId=2'],
  [255, 'stop --jobExecutionId=5'],
  [35, `submit --moduleName=Interop.war --jobXMLFile=sent.xml ${WAIT}`],
  [0, 'getJobLog --jobExecutionId=3'],
  [0, 'getJobLog --jobInstanceId=2 --type=zip'],
  [0, 'listJobs'],
  [0, 'purge --jobInstanceId=1'],
  [0, 'purge --instanceState=COMPLETED'],
  [23, 'status --jobInstanceId=1'],
  [20, 'purge'],
  [21, 'listJobs --colour=red'],
  [22, 'getJobLog --jobInstanceId=1 --type=pdf'],
] as const;

function linesOf(stdout: string, command: string) {
  const lines = stdout.split('\n').filter((line) => /^\[.*\] CWWKY01\d\dI|^xxxxx /.test(line));
  const alike = lines.map((line) => {
    const [, head = line, json] = /^(.*?)(\{.*)$/.exec(line) ?? [];
    const underWay = /^(submit|restart)/.test(command) && head.includes('JobInstance');
    const printed = json && JSON.parse(json);
    // If the job has stopped by the time of the answer to the stop, that answer is printed, and it lists no steps.
    if (command.startsWith('stop') && printed?.stepExecutions) printed.stepExecutions = [];
    return [likenessOfText(head).replace(/ file \/.*\//, ' file '), json && likeness(printed, underWay)];
  });
  // The files of a log come in no set order.
  const isFrame = ([head]) => head.startsWith('xxxxx');
  return [...alike.filter((line) => !isFrame(line)), ...alike.filter(isFrame).sort()];
}

async function transcript(client: string, startServer: () => Promise<number>) {
  const cwd = tempFolder({
    token: '',
    control: '--wait\n--pollingInterval_s=1\n--jobParameter=mode=code\n--jobParametersFile=parameters\n',
    parameters: 'mode=fail\nregion = north \n',
    'sent.xml': readFileSync(join(import.meta.dirname, 'application/jobs/waiter.xml')),
  });
  const access = `--batchManager=127.0.0.1:${await startServer()} --user=admin --password=adminpwd --trustSslCertificates`;
  const results = [];
  for (const [, command] of COMMANDS) {
    const child = spawn(client, `${command} ${access}`.split(' '), { cwd, env: { ...process.env, JVM_ARGS } });
    const [stdout, , [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    const token = readFileSync(join(cwd, 'token'), 'utf8').match(/^restartJob=.*/m)?.[0];
    results.push({ command, code, lines: linesOf(stdout, command), token, files: readdirSync(cwd) });
  }
  return results;
}

test("IBM's batchManager on zbatch, and ours on Liberty, do what IBM's does on Liberty", async () => {
  const original = await transcript(IBM_CLIENT, startLiberty);
  expect(original.map(({ code, command }) => [code, command])).toEqual(COMMANDS);

  expect.soft(await transcript(IBM_CLIENT, startZbatchServer), "IBM's client on zbatch").toEqual(original);
  expect.soft(await transcript(batchManagerScript, startLiberty), 'our client on Liberty').toEqual(original);
});
