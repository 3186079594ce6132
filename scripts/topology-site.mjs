// Starts examples/topology on this machine: the emulated queue manager, and then its four servers.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { root } from './run.mjs';

export const SERVERS = ['JSRDISP', 'JSREXEC1', 'JSREXEC2', 'JSRMON'];

/** Resolves with the match once the command has printed `ready`. */
function launch(running, args, env, ready) {
  const child = spawn(process.execPath, [join(root, 'dist/cli/zbatch.js'), ...args], {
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
    const environment = { ...queueManager.environment, ZBATCH_ADAPTER_DIR: join(folder, 'adapters') };
    const env = { ...environment, WLP_USER_DIR: join(root, 'examples/topology'), WLP_OUTPUT_DIR: folder, LOG_DIR: '' };
    const variables = [`--mq.port=${queueManager.port}`, ...(anyPorts ? ['--https.port=0'] : [])];
    const ready = /CWWKT0016I: [^\n]*https:\/\/([^/]+).*CWWKF0011I/s;
    const [dispatcher] = await Promise.all(
      SERVERS.map(async (name) => (await launch(servers, ['server', 'run', name, '--', ...variables], env, ready))[1]),
    );
    const clientEnvironment = { ...environment, ZBATCH_CA: join(folder, 'JSRDISP/resources/security/cert.pem') };
    return { dispatcher, clientEnvironment, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
