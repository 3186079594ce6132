// Starts examples/topology on this machine: the emulated queue manager, and then its four servers, each as a started
// task of an emulated z/OS, from the procedures in jcl/ and under the definitions in racf/.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './run.mjs';

const PROCEDURES = { JSRDISP: 'ZBTDISP', JSREXEC1: 'ZBTEXEC', JSREXEC2: 'ZBTEXEC', JSRMON: 'ZBTMON' };
export const SERVERS = Object.keys(PROCEDURES);

const zbatch = join(root, 'dist/cli/zbatch.js');

/** Resolves with the match once the command has printed `ready`. */
function launch(running, args, env, ready) {
  const child = spawn(process.execPath, [zbatch, ...args], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  running.push({ child, ended: once(child, 'close') });
  return new Promise((resolve, reject) => {
    let output = '';
    let match = null;
    const look = (text) => {
      if (match) return;
      output += text;
      match = ready.exec(output);
      if (match) resolve(match);
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', look);
    child.once('close', () => reject(new Error(`"zbatch ${args.join(' ')}" did not start:\n${output}`)));
  });
}

/** What a system programmer would do: tailor the member ZBTSITE, and run the RACF commands. */
async function tailorSystem(folder, env) {
  const { quoted, statementCards } = await import('../dist/streams/jes/cards.js');
  // Through links, since an argument in JCL cannot have a blank and these two paths can.
  const [NODE, ZBATCH] = [join(folder, 'node'), join(folder, 'zbatch')];
  symlinkSync(process.execPath, NODE);
  symlinkSync(root, ZBATCH);
  const symbols = { NODE, ZBATCH, USERDIR: join(root, 'examples/topology'), OUTDIR: folder, JOBDIR: folder };
  const cards = Object.entries(symbols).flatMap(([name, path]) =>
    statementCards('', 'SET', [`${name}=${quoted(path)}`]),
  );
  mkdirSync(join(env.ZBATCH_ZOS_DIR, 'proclib'), { recursive: true });
  const shipped = readFileSync(join(root, 'jcl/ZBTSITE.jcl'), 'utf8');
  writeFileSync(join(env.ZBATCH_ZOS_DIR, 'proclib/ZBTSITE'), `${shipped}${cards.join('\n')}\n`);

  // Whoever runs this is Fred to the local adapter.
  writeFileSync(join(folder, 'uid.racf'), `ALTUSER FRED OMVS(UID(${process.getuid()}))\n`);
  const shippedCommands = ['ZBTSYS', 'ZBTSERV', 'ZBTUSER', 'ZBTDATA'].map((name) => join(root, `racf/${name}.racf`));
  const files = [...shippedCommands, join(root, 'examples/topology/users.racf'), join(folder, 'uid.racf')];
  await promisify(execFile)(process.execPath, [zbatch, 'racf', 'apply', ...files], { env: { ...process.env, ...env } });
}

/** All that the site writes goes into `folder`. With `anyPorts`, free ports take the place of the sample's. */
export async function startTopology({ folder, anyPorts = false }) {
  const [queueManagers, servers] = [[], []];
  async function stop() {
    // The servers publish their last events before the queue manager goes.
    for (const group of [servers, queueManagers]) {
      for (const { child } of group) child.kill('SIGTERM');
      await Promise.all(group.map(({ ended }) => ended));
    }
  }

  try {
    const command = ['queue-manager', 'run', 'MQS1', '--home', folder, '--port', anyPorts ? '0' : '1414', '--json'];
    const queueManager = JSON.parse((await launch(queueManagers, command, {}, /^\{.*\n\}\n/ms))[0]);
    const environment = {
      ...queueManager.environment,
      // The bonus job names its file there by instance id, which another site or user may have used.
      TMPDIR: folder,
      ZBATCH_ADAPTER_DIR: join(folder, 'adapters'),
      ZBATCH_ZOS_DIR: join(folder, 'zos'),
    };
    await tailorSystem(folder, environment);
    const env = { ...environment, LOG_DIR: '', MQ_PORT: queueManager.port, ...(anyPorts && { HTTPS_PORT: 0 }) };
    const start = (name) => ['operator', '--wait', `S ${PROCEDURES[name]},JOBNAME=${name},SERVER=${name}`];
    const ready = /CWWKT0016I: [^\n]*https:\/\/([^/]+).*CWWKF0011I/s;
    const [dispatcher] = await Promise.all(
      SERVERS.map(async (name) => (await launch(servers, start(name), env, ready))[1]),
    );
    const clientEnvironment = { ...environment, ZBATCH_CA: join(folder, 'JSRDISP/resources/security/cert.pem') };
    return { dispatcher, clientEnvironment, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
