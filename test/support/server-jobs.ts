import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { eventually } from './eventually.js';
import { writeFiles } from './folders.js';
import { jobWithId } from './job-tag.js';
import type { TestServer } from './server.js';

export const batchletJob = (id: string, ref = id) => jobWithId(id, `<step id="only"><batchlet ref="${ref}"/></step>`);

/** An application with a job for each batchlet. A body sees `context`, `fs`, and `gate(name)`, which `openGate` opens. */
export function batchlets(bodies: Record<string, string>): Record<string, string> {
  const artifacts = Object.entries(bodies).map(
    ([name, body]) => `${name}: (context) => ({ async process() { ${body} } })`,
  );
  return {
    'index.mjs': `import fs from 'node:fs';
      async function gate(name) {
        fs.writeFileSync(name + '.reached', '');
        while (!fs.existsSync(name)) await new Promise((resolve) => setTimeout(resolve, 20));
      }
      export default { artifacts: { ${artifacts.join(',\n')} } };`,
    ...Object.fromEntries(Object.keys(bodies).map((name) => [`jobs/${name}.xml`, batchletJob(name)])),
  };
}

export interface Job {
  instanceId: number;
  executionId: number;
  batchStatus: string;
  error: string | null;
  steps: { exitStatus: string; metrics: Record<string, number> }[];
}

/** The jobs of one application, by way of the server's API. */
export function jobsOf(server: TestServer, application = 'app') {
  const workFolder = join(server.folder, 'work', application);
  async function call<Reply = Job>(path: string, json?: object): Promise<Reply> {
    const reply = await server.fetch(`/api/v1${path}`, { json });
    const text = await reply.text();
    if (!reply.ok) throw new Error(text);
    return JSON.parse(text);
  }
  const submit = (job: string, parameters = {}) => call('/jobs', { application, job, parameters });
  const ended = ({ executionId }: Job) => call(`/executions/${executionId}?wait=100`);
  const run = async (job: string, parameters = {}) => ended(await submit(job, parameters));
  return {
    workFolder,
    call,
    submit,
    ended,
    run,
    /** What the job's batchlet returns. */
    result: async (job: string) => (await run(job)).steps[0]?.exitStatus,
    now: ({ instanceId }: Job) => call(`/jobs/${instanceId}`),
    act: ({ instanceId }: Job, action: string) => call(`/jobs/${instanceId}/${action}`, {}),
    reached: (gate: string) => eventually(() => expect(existsSync(join(workFolder, `${gate}.reached`))).toBe(true)),
    openGate: (gate: string) => writeFiles(workFolder, { [gate]: '' }),
  };
}
