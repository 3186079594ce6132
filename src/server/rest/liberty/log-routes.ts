// Logs come from the repository and never from a file, so any server has them and no path can lead elsewhere.
import { PassThrough, Readable } from 'node:stream';
import type { Context } from 'koa';
import { ZipFile } from 'yazl';
import { z } from 'zod';
import { restMessages } from '../../../messages/catalogue/rest.js';
import type { BatchService } from '../../../operator/batch-service.js';
import type { ExecutionRecord } from '../../../repository/executions.js';
import { openStream, textOf } from '../open-stream.js';
import { Refusal } from '../refusal.js';
import { route } from '../route.js';
import { BY_NUMBER, baseOf, executionAt } from './locate.js';
import { linksShape } from './views.js';

const TEXT = 'text/plain; charset=UTF-8';

const logQuery = z.object({ type: z.enum(['text', 'zip']).optional() });
const partQuery = logQuery.extend({ part: z.string().optional().describe('One file, such as part.1.log.') });

const replies = {
  200: {
    description: 'The log, or links to it if no type is given',
    json: linksShape,
    media: ['text/plain', 'application/zip'],
  },
};

interface LogFile {
  readonly execution: ExecutionRecord;
  readonly part: string;
  /** As text and zip show it. */
  readonly path: string;
  text(): AsyncIterable<string>;
}

async function filesOf(service: BatchService, execution: ExecutionRecord, folder = ''): Promise<LogFile[]> {
  return (await service.logParts(execution.executionId)).map(({ path, blocks }) => ({
    execution,
    part: path,
    path: `${folder}execution.${execution.executionId}/${path}`,
    text: () => textOf(blocks()),
  }));
}

/** An instance's or an execution's. The executions come oldest first. */
export async function wholeLog(
  service: BatchService,
  job: { readonly instanceId: number } | { readonly executionId: number },
) {
  if ('executionId' in job) {
    const execution = await service.execution(job.executionId);
    return { name: `execution.${job.executionId}`, files: await filesOf(service, execution), executions: [execution] };
  }
  const { jobName, instanceId } = await service.instance(job.instanceId);
  const executions = (await service.executions(instanceId)).toReversed();
  const files = await Promise.all(executions.map((one) => filesOf(service, one, `instance.${instanceId}/`)));
  return { name: `${jobName}.instance.${instanceId}`, files: files.flat(), executions };
}

export async function* framed(files: readonly LogFile[]): AsyncGenerator<string> {
  for (const { path, text } of files) {
    yield `xxxxx Begin file: ${path} xxxxxxxxxxxxxxxxxx\n`;
    yield* text();
    yield `\nxxxxx End file: ${path} xxxxxxxxxxxxxxxxxx\n`;
  }
}

/** Clients save under this name. A job's or step's name is the user's text. */
export const zipName = (name: string): string => `joblogs.${name.replace(/[^\w.-]|^\.|(?<=\.)\./g, '_')}.zip`;

function zipped(ctx: Context, name: string, files: readonly LogFile[]): Readable {
  // batchManager needs the quotes.
  ctx.set({ 'Content-Type': 'application/zip', 'Content-Disposition': `attachment; filename="${zipName(name)}"` });
  return zipOf(files);
}

export function zipOf(files: readonly LogFile[]): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream.pipe(new PassThrough());
  const fail = (error: Error) => output.destroy(error);
  zip.on('error', fail);
  for (const { path, text, execution } of files) {
    zip.addReadStreamLazy(path, { mtime: execution.lastUpdatedTime }, (give) =>
      give(null, Readable.from(text(), { objectMode: false }).on('error', fail)),
    );
  }
  zip.end();
  return output;
}

const linkPair = (ctx: Context, rel: string, url: string): z.infer<typeof linksShape> =>
  ['text', 'zip'].map((type) => ({ rel: `${rel} ${type}`, href: `${baseOf(ctx)}/${url}type=${type}` }));

function executionLinks(ctx: Context, { executionId }: ExecutionRecord, files: readonly LogFile[]) {
  const url = `jobexecutions/${executionId}/joblogs?`;
  const partLinks = files
    .filter(({ execution }) => execution.executionId === executionId)
    .flatMap(({ part }) =>
      linkPair(ctx, 'joblog part', `${url}part=${part.split('/').map(encodeURIComponent).join('/')}&`),
    );
  return [...linkPair(ctx, 'joblog', url), ...partLinks];
}

const EXECUTION_PATHS = [
  '/jobexecutions/{executionId}',
  '/jobinstances/{instanceId}/jobexecutions/{executionId}',
  BY_NUMBER[1],
] as const;

export const logRoutes = [
  route({
    method: 'GET',
    path: '/jobinstances/{instanceId}/joblogs',
    summary: "The logs of all an instance's executions",
    query: logQuery,
    replies,
    async handle({ ctx, service, params: { instanceId }, query: { type } }) {
      const { name, files, executions } = await wholeLog(service, { instanceId });
      if (type === 'zip') return zipped(ctx, name, files);
      if (type === 'text') return openStream(ctx, TEXT, framed(files));
      return [
        ...executions.toReversed().flatMap((execution) => executionLinks(ctx, execution, files)),
        ...linkPair(ctx, 'joblog', `jobinstances/${instanceId}/joblogs?`),
      ];
    },
  }),
  ...EXECUTION_PATHS.map((path) =>
    route({
      method: 'GET',
      path: `${path}/joblogs`,
      summary: "An execution's log, or one part of it",
      query: partQuery,
      replies,
      async handle({ ctx, service, params, query: { type, part } }) {
        const execution = await executionAt(service, params);
        const { executionId } = execution;
        const files = await filesOf(service, execution);
        const chosen = files.find((file) => file.part === part);
        if (part && !chosen) throw new Refusal(400, restMessages.noSuchLogPart(executionId, part));

        if (type === 'text') return openStream(ctx, TEXT, chosen?.text() ?? framed(files));
        if (type === undefined) return executionLinks(ctx, execution, files);
        if (!chosen) return zipped(ctx, `execution.${executionId}`, files);
        return zipped(ctx, `execution.${executionId}.${chosen.part}`, [chosen]);
      },
    }),
  ),
  route({
    method: 'DELETE',
    path: '/jobinstances/{instanceId}/joblogs',
    summary: "Delete an instance's logs, and keep its history",
    replies: { 200: { description: 'The logs are deleted' } },
    handle: ({ service, params }) => service.purgeLogs(params.instanceId),
  }),
];
