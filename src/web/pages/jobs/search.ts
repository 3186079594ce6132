// From the filters in the address to the API's query.
import type { Query } from '../../api/request.js';
import { type Place, wholeNumber } from '../../app/router.js';
import { HOUR } from '../../ui/format.js';

export const PAGE_SIZE = 50;

export const STATES = [
  ['', 'All', ''],
  ['failed', 'Failed', 'FAILED'],
  ['running', 'Running', 'STARTED,STOPPING'],
  ['queued', 'Queued', 'STARTING'],
  ['stopped', 'Stopped', 'STOPPED'],
  ['completed', 'Completed', 'COMPLETED'],
  ['abandoned', 'Abandoned', 'ABANDONED'],
] as const;

const FILTERS = ['name', 'application', 'submitter', 'parameter', 'state', 'within', 'from', 'before', 'schedule'];

export const isFiltered = (query: Place['query']) => FILTERS.some((name) => query[name]);

function isoOf(time: string | number | undefined): string | undefined {
  const date = new Date(time ?? Number.NaN);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

export function searchOf(query: Place['query'], now: number): Query {
  const { name, application, submitter, parameter, state, schedule, sort } = query;
  const hours = wholeNumber(query.within);
  return {
    jobName: name && (name.includes('*') ? name : `*${name}*`),
    application,
    submitter,
    schedule,
    ignoreCase: Boolean(name || application || submitter) || undefined,
    parameter: parameter && (parameter.includes('=') ? parameter : `*=${parameter}`),
    batchStatus: STATES.find(([value]) => value === state)?.[2],
    updatedFrom: hours && isoOf(now - hours * HOUR),
    createdFrom: isoOf(query.from),
    createdBefore: isoOf(query.before),
    topInstanceId: query.subJobs ? undefined : 'none',
    sort,
    offset: wholeNumber(query.offset),
    limit: PAGE_SIZE,
  };
}
