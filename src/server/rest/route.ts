// One description of a route serves to match it, check its input and publish it in /openapi.json.
import type { Context } from 'koa';
import { z } from 'zod';
import { restMessages } from '../../messages/catalogue/rest.js';
import type { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import type { Caller } from '../../operator/access.js';
import type { BatchService } from '../../operator/batch-service.js';
import type { BrowserSessions } from '../security/browser-sessions.js';
import type { RestDependencies } from './dependencies.js';
import type { OpenKind } from './open-requests.js';
import { Refusal } from './refusal.js';

/** In a path or a query, where all is text. */
export const wholeNumber = (min = 0, max = Number.MAX_SAFE_INTEGER) =>
  z.preprocess(
    (text) => (typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : text),
    z.int('expected a whole number').min(min, `expected at least ${min}`).max(max, `expected at most ${max}`),
  );

export const flag = z.stringbool({ truthy: ['true'], falsy: ['false', ''] }).default(false);

export const pathParameters = z.object({
  instanceId: wholeNumber(),
  executionId: wholeNumber(),
  executionNumber: wholeNumber().describe('Within its instance, from 0.'),
  stepExecutionId: wholeNumber(),
  alertId: wholeNumber(),
  stepName: z.string(),
  jobId: z.string().describe("Compute Grid's, as in Payroll:000042."),
  name: z.string(),
});

type PathParameters = z.output<typeof pathParameters>;
type NamesIn<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;

export interface Call<Path = string, Query = unknown, Headers = unknown, Body = unknown> {
  readonly ctx: Context;
  readonly server: RestDependencies;
  readonly sessions: BrowserSessions;
  readonly caller: Caller;
  /** Acts as the caller. */
  readonly service: BatchService;
  readonly params: Pick<PathParameters, NamesIn<Path> & keyof PathParameters>;
  readonly query: Query;
  readonly headers: Headers;
  readonly body: Body;
  /** Counts the request against its limit. The signal tells that the client has gone or the server is closing. */
  holdOpen(kind: OpenKind): AbortSignal;
}

export interface Reply {
  readonly description: string;
  readonly json?: z.ZodType;
  /** Media types besides JSON. */
  readonly media?: readonly string[];
}

export interface Route<Path extends string = string, Query = unknown, Headers = unknown, Body = unknown> {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly path: Path;
  readonly summary: string;
  /** Asks for no credentials. */
  readonly isPublic?: boolean;
  readonly query?: z.ZodType<Query>;
  readonly headers?: z.ZodType<Headers>;
  /** No body counts as `{}`. */
  readonly body?: z.ZodType<Body>;
  /** The body may also be a form with the parts `jobdata` and `jsl`. */
  readonly takesForm?: boolean;
  /** By status. The lowest is sent unless the handler sets another. */
  readonly replies: Readonly<Record<number, Reply>>;
  /** Gives a value to send as JSON, a stream whose type it has set, or nothing. */
  handle(call: Call<Path, Query, Headers, Body>): Promise<unknown>;
}

export function route<Path extends string, Query, Headers, Body>(definition: Route<Path, Query, Headers, Body>): Route {
  return definition as Route;
}

/** How a family of routes words its answers. */
export interface Dialect {
  readonly errorReply: Reply;
  /** Whether a body must say that it is JSON. */
  readonly needsJsonType: boolean;
  sendJson(ctx: Context, value: unknown): void;
  sendError(ctx: Context, message: Message): void;
  /** Gives the status that it answers a refusal with, where `ordinary` is what HTTP would suggest. */
  statusOf(refusal: BatchError, ordinary: number): number;
}

export interface Api {
  readonly title: string;
  readonly root: string;
  readonly dialect: Dialect;
  readonly routes: readonly Route[];
}

const MAX_FAULTS_TOLD = 5;

/** Faults name the field and never quote its value, which may be a secret. */
export function checked<Value>(schema: z.ZodType<Value>, input: unknown, place: string): Value {
  const { success, data, error } = schema.safeParse(input);
  if (success) return data;
  const known = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  const faults = error.issues.slice(0, MAX_FAULTS_TOLD).map((issue) => {
    if (issue.code === 'unrecognized_keys') {
      const [name = ''] = issue.keys;
      return `The ${place} has no "${name.slice(0, 80)}".${didYouMean(name, known)}`;
    }
    const field = issue.path.length === 0 ? '' : `, at "${issue.path.join('.').slice(0, 80)}"`;
    return `In the ${place}${field}: ${issue.message.replace(/^Invalid \w+: /, '')}.`;
  });
  throw new Refusal(400, restMessages.invalidRequest(faults.join(' ')));
}
