import { formatDiagnostic } from '../../src/job/diagnostic.js';
import { readJobXml } from '../../src/job/read-job-xml.js';
import { jobTag } from './job-tag.js';

export const JOB_TAG = jobTag('nightly');

/** A job whose first given line is line 2 of the file. */
export const jobXml = (...lines: string[]) => [JOB_TAG, ...lines, '</job>', ''].join('\n');

export const stepXml = (id: string, attributes = '', transitions = '') =>
  `<step id="${id}" ${attributes}><batchlet ref="work"/>${transitions}</step>`;

export const faultsIn = (source: string | Uint8Array) =>
  readJobXml(source, 'job.xml').diagnostics.map(formatDiagnostic);

export const withoutLocations = (model) =>
  JSON.parse(JSON.stringify(model, (key, value) => (key === 'location' ? undefined : value)));
