import { once } from 'node:events';
import { request } from 'node:https';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { likeness } from './likeness.js';
import { REQUESTS, type Request } from './requests.js';
import { startLiberty, startZbatchServer } from './servers.js';

async function send(port: number, { line, body, user = 'admin' }: Request) {
  const [method, path] = line.split(' ');
  const outgoing = request({
    host: '127.0.0.1',
    port,
    method,
    path: `/ibm/api/batch${path}`,
    auth: user && `${user}:${user}pwd`,
    headers: body === undefined ? {} : { 'Content-Type': 'application/json' },
    rejectUnauthorized: false,
    agent: false,
  });
  const [response] = await once(outgoing.end(body instanceof Object ? JSON.stringify(body) : body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function answerTo(port: number, given: Request) {
  const { status, headers, body } = await send(port, given);
  if (given.until) await reached(port, ...given.until);
  // The wording of a refusal is each server's own, but for the id that batchManager looks for.
  if (status >= 400) return { status, isUnknownInstance: body.includes('CWWKY0151E') };
  // Liberty gives its root no type.
  const type = body && (headers['content-type'] ?? 'application/json; charset=UTF-8').toLowerCase().replace(' ', '');
  return {
    status,
    type,
    disposition: headers['content-disposition'],
    unrecognized: headers['x-ibm-unrecognized-fields'],
    json: type.includes('json') ? likeness(JSON.parse(body), given.until !== undefined) : undefined,
    files: type.includes('text') ? body.match(/^xxxxx .*/gm)?.sort() : undefined,
  };
}

function reached(port: number, executionId: number, batchStatus: string) {
  const json = async (path: string) => JSON.parse((await send(port, { line: `GET ${path}` })).body);
  const check = async () => {
    const execution = await json(`/jobexecutions/${executionId}`);
    const instance = await json(`/jobinstances/${execution.instanceId}`);
    const statuses = [execution, instance, execution.stepExecutions[0]].map((part) => part.batchStatus);
    expect(statuses).toEqual(Array(3).fill(batchStatus));
  };
  return vi.waitFor(check, { timeout: 60_000, interval: 200 });
}

test('Liberty and zbatch answer the same requests alike', async () => {
  const ports = await Promise.all([startLiberty(), startZbatchServer()]);
  for (const given of REQUESTS) {
    const [liberty, zbatch] = await Promise.all(ports.map((port) => answerTo(port, given)));
    const name = `${given.line} ${JSON.stringify(given.body) ?? ''} as ${given.user ?? 'admin'}`;
    if (given.departs) expect.soft([liberty.status, zbatch.status], name).toEqual(given.departs);
    else expect.soft(zbatch, name).toEqual(liberty);
  }
});
