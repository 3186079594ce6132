// The servers that share the repository.
import { z } from 'zod';
import type { SubscriptionReport } from '../../../operator/subscriptions.js';
import type { TakenOver } from '../../../operator/takeover.js';
import type { ExecutorReport } from '../../../operator/topology-service.js';
import { route } from '../route.js';

const count = z.int().nonnegative();

const executor = z
  .object({
    name: z.string(),
    serverId: z.string(),
    state: z.enum(['live', 'draining', 'drained', 'dead']),
    queue: z.string(),
    selector: z.string(),
    capabilities: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
    slots: count.describe('For jobs, and as many again for partitions.'),
    jobs: count,
    partitions: count,
    lastHeartbeat: z.iso.datetime(),
  })
  .meta({ id: 'Executor' }) satisfies z.ZodType<ExecutorReport>;

const executorsReply = z.object({ items: z.array(executor) });

const subscription = z
  .object({
    name: z.string(),
    broker: z.string(),
    topic: z.string(),
    state: z.enum(['served', 'unserved', 'removing', 'removed']),
    lastServed: z.iso.datetime(),
    waiting: count.nullable().describe('The events that it holds. Null on IBM MQ.'),
  })
  .meta({ id: 'Subscription' }) satisfies z.ZodType<SubscriptionReport>;

const subscriptionsReply = z.object({ items: z.array(subscription) });

const takenOver = z.object({
  instanceId: count,
  executionId: count,
  jobName: z.string(),
  host: z.string(),
}) satisfies z.ZodType<TakenOver>;

const takeoverBody = z
  .strictObject({
    hosts: z.array(z.string().min(1)).default([]).describe('The lost hosts.'),
    all: z.boolean().default(false).describe("Every host's work, in place of `hosts`."),
    dryRun: z.boolean().default(false),
  })
  .refine(({ hosts, all }) => all === (hosts.length === 0), 'expected either "hosts" or "all"');

const DRAIN_SUMMARIES = {
  drain: 'Have an executor finish its work and take no more',
  undrain: 'Let a drained executor take work again',
};

export const topologyRoutes = [
  route({
    method: 'GET',
    path: '/executors',
    summary: 'The executors, with their selectors, load and last heartbeat',
    replies: { 200: { description: 'The executors', json: executorsReply } },
    handle: async ({ service }) => ({ items: await (await service.topology()).executors() }),
  }),
  ...Object.entries(DRAIN_SUMMARIES).map(([action, summary]) =>
    route({
      method: 'POST',
      path: `/executors/${action}`,
      summary,
      body: z.strictObject({ server: z.string().describe("The server's name, or its id.") }),
      replies: { 200: { description: "That server's executors", json: executorsReply } },
      handle: async ({ service, body }) => ({
        items: await (await service.topology()).drain(body.server, action === 'drain'),
      }),
    }),
  ),
  route({
    method: 'GET',
    path: '/subscriptions',
    summary: 'The durable subscriptions to events',
    replies: { 200: { description: 'The subscriptions', json: subscriptionsReply } },
    handle: async ({ service }) => ({ items: await (await service.topology()).subscriptions() }),
  }),
  route({
    method: 'POST',
    path: '/subscriptions/remove',
    summary: 'Remove a durable subscription that no server reads, with the events that it holds',
    body: z.strictObject({ name: z.string() }),
    replies: { 200: { description: 'What is removed', json: subscriptionsReply } },
    handle: async ({ service, body }) => ({ items: await (await service.topology()).unsubscribe(body.name) }),
  }),
  route({
    method: 'POST',
    path: '/takeover',
    summary: "Fence a lost site's work, and make it restartable",
    body: takeoverBody,
    replies: { 200: { description: 'What was taken over', json: z.object({ items: z.array(takenOver) }) } },
    handle: async ({ service, body }) => ({ items: await (await service.topology()).takeOver(body) }),
  }),
];
