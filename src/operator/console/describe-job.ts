import { extname } from 'node:path';
import type { Properties } from '../../job/context.js';
import { formatDiagnostic, isError } from '../../job/diagnostic.js';
import type { Job } from '../../job/model.js';
import { readJobXml } from '../../job/read-job-xml.js';
import { subJobOf, topJobOf } from '../../job/xjcl/parallel.js';
import { readXml } from '../../job/xml/read-xml.js';
import { jobConsoleMessages } from '../../messages/catalogue/job-console.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import { offeredDefinition } from '../../repository/console/offered-applications.js';
import type { JobSource } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { secretsDeclaredIn } from '../declared-secrets.js';
import type { Launcher, LoadedJob } from '../launcher.js';
import { valuesFor } from '../load-job.js';
import { MASK } from '../secrets.js';
import { elementLines, secretNameTest } from '../xml-listing.js';
import { flowOf } from './flow.js';
import { parametersOf, variablesOf, withSecretSources } from './job-parameters.js';
import type { JobDefinition } from './reports.js';

type Site = Pick<Launcher, 'secretParameters' | 'surroundings'>;

const systemOf = (site: Site, source: JobSource) => site.surroundings?.(source).systemProperties ?? {};

function secretsOf(job: Job, source: JobSource, site: Site, parameters: Properties) {
  const masked = Object.keys(parameters).filter((name) => parameters[name] === MASK);
  const declared = secretsDeclaredIn(job, parameters, systemOf(site, source));
  return withSecretSources(job, secretNameTest([...site.secretParameters, ...declared, ...masked]));
}

/** The environment can hold passwords, so no expression that is shown is resolved by it. */
const flowWith = (job: Job, jobParameters: Properties = {}) => flowOf(job, { jobParameters, systemProperties: {} });

function undescribed({ appName, jobXmlName }: JobSource, unavailable: string): JobDefinition {
  const nothing = { language: 'code', text: null, flow: [], parameters: [] } as const;
  return { jobName: jobXmlName ?? '', application: appName, ...nothing, unavailable };
}

/** Of a job that has its text. With an execution's parameters, the flow is the one that it ran. */
export function describeText(source: JobSource, site: Site, parameters?: Properties): JobDefinition {
  const [text, name, system] = [source.jobXml ?? '', source.jobXmlName ?? 'text', systemOf(site, source)];
  const plain = readJobXml(text, name);
  const { root } = readXml(text, name);
  const faults = hidePasswords(plain.diagnostics.filter(isError).map(formatDiagnostic).join('\n'));
  if (!plain.draft || !root) return undescribed(source, faults);

  const isFilledIn = plain.xjcl && parameters;
  const asRun = isFilledIn ? readJobXml(text, name, valuesFor(source, { submitted: parameters, system: {} })) : plain;
  const { draft = plain.draft, xjcl } = asRun;
  const shaped = xjcl && (source.subJob ? subJobOf(draft, xjcl, source.subJob) : topJobOf(draft, xjcl));
  const job = shaped?.model ?? draft;
  const isSecret = secretsOf(plain.draft, source, site, parameters ?? {});
  return {
    jobName: job.id,
    application: source.appName,
    language: xjcl ? 'xjcl' : 'jsl',
    text: hidePasswords(elementLines(root, isSecret).join('\n')),
    flow: flowWith(job, parameters),
    parameters: plain.xjcl ? variablesOf(plain.xjcl, system, isSecret) : parametersOf(job, isSecret),
    unavailable: faults || null,
  };
}

export function describeLoaded({ model, source }: LoadedJob, site: Site, parameters?: Properties): JobDefinition {
  if (source.jobXml !== null) return describeText(source, site, parameters);
  return {
    jobName: model.id,
    application: source.appName,
    language: 'code',
    text: null,
    flow: flowWith(model, parameters),
    parameters: parametersOf(model, secretsOf(model, source, site, parameters ?? {})),
    unavailable: null,
  };
}

/** By what an executor has said of it. `whyNotHere` is told if none has. */
export async function describeElsewhere(
  tables: Tables,
  source: JobSource,
  whyNotHere = jobConsoleMessages.definitionElsewhere(source.appName).text,
): Promise<JobDefinition> {
  const name = source.jobXmlName ?? '';
  const offered =
    (await offeredDefinition(tables, source.appName, name)) ??
    (await offeredDefinition(tables, source.appName, name.slice(0, name.length - extname(name).length)));
  return (offered as JobDefinition | undefined) ?? undescribed(source, whyNotHere);
}
