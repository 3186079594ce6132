import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const script = join(import.meta.dirname, '../../dist/cli/zbatch.js');

export type TestQueueManager = Awaited<ReturnType<typeof startQueueManager>>;

/** Runs `zbatch queue-manager run NAME ...args` on a free port. Call `stop` when done. Name the test `*.mq.test.ts`. */
export async function startQueueManager(name = 'MQS1', args: string[] = []) {
  const home = mkdtempSync(join(tmpdir(), 'zbatch-mq-'));
  let child: ChildProcess;
  let exited: Promise<unknown>;

  async function start(port: number): Promise<{ port: number; environment: Record<string, string> }> {
    const command = ['queue-manager', 'run', name, '--home', home, '--port', String(port), '--json', ...args];
    child = spawn(process.execPath, [script, ...command], { stdio: ['ignore', 'pipe', 'inherit'] });
    exited = once(child, 'exit');
    let output = '';
    for await (const chunk of child.stdout ?? []) {
      output += chunk;
      if (output.endsWith('\n}\n')) break;
    }
    const ready = JSON.parse(output || '{}');
    if (!ready.port) throw new Error(`The queue manager did not start: ${output}`);
    return ready;
  }

  async function kill() {
    child.kill('SIGKILL');
    await exited;
  }

  const { port, environment } = await start(0);
  return {
    name,
    home,
    port,
    /** Add this to the environment of a server process. */
    environment,
    /** For `openMqBroker` in this process. */
    settings: { queueManager: name, host: '127.0.0.1', port, environment },
    kill,
    signal: (signal: NodeJS.Signals) => child.kill(signal),
    /** Kills it if it runs, and starts it on the same port with the same messages. */
    async restart() {
      await kill();
      await start(port);
    },
    async stop() {
      await kill();
      rmSync(home, { recursive: true, force: true });
    },
  };
}
