import { resolve } from 'node:path';
import { withProperties } from '../../src/job/context.js';
import { Scope } from '../../src/job/substitution.js';

/** A context for driving one artifact by hand. `logged` collects its log lines. */
export function artifactContext(properties: Record<string, string>, { step = {}, ...overrides } = {}) {
  const logged: string[] = [];
  const logAs = (level: string) => (text: string) => logged.push(`${level} ${text}`);
  const context = {
    properties: {},
    segments: {},
    job: { jobName: 'test', instanceId: 1, executionId: 1, createTime: new Date(0), properties: {} },
    step: { stepName: 'test', batchStatus: 'STARTED', properties: {}, earlierOwnerMayBeAlive: false, ...step },
    log: { info: logAs('info'), warn: logAs('warn'), error: logAs('error') },
    signal: new AbortController().signal,
    dataPath: (path: string) => resolve(path),
    resourcePath: (path: string) => resolve(path),
  };
  return { ...withProperties(context, properties), logged, ...overrides };
}

/** As `artifactContext`, with the `#{...}` expressions in `properties` filled from `jobParameters`. */
export function substitutedContext(properties: Record<string, string>, jobParameters = {}, overrides = {}) {
  const list = Object.entries(properties).map(([name, value]) => ({ name, value }));
  const { scope: _, ...resolved } = new Scope({ jobParameters, systemProperties: {} }).enter(list);
  return artifactContext({}, { ...resolved, ...overrides });
}
