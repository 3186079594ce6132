// The query of GET and DELETE on /jobinstances, which is all that differs between the versions.
import { z } from 'zod';
import { restMessages } from '../../../messages/catalogue/rest.js';
import { didYouMean } from '../../../messages/near-name.js';
import { INSTANCE_STATES } from '../../../repository/columns.js';
import type { InstanceFilter, Page, SortKey, SortOrder } from '../../../repository/search-instances.js';
import { DEFAULT_PAGE_SIZE, MAX_FILTER_VALUES, MAX_IDS, MAX_PAGE_SIZE } from '../limits.js';
import { Refusal } from '../refusal.js';
import { flag, wholeNumber } from '../route.js';
import { parseDays } from './dates.js';

export type Version = 1 | 2 | 3 | 4;

const PARAMETER_PREFIX = 'jobParameter.';

const SORT_KEYS = new Map<string, SortKey>([
  ['createTime', 'createTime'],
  ['lastUpdatedTime', 'lastUpdatedTime'],
  ['submitter', 'submitter'],
  ['amcName', 'application'],
  ['jobXMLName', 'jobXmlName'],
  ['batchStatus', 'batchStatus'],
  ['exitStatus', 'exitStatus'],
]);

const valuesOf = (given: unknown): unknown[] => [given].flat();
const commaList = (text: string) => text.split(',').map((item) => item.trim());

/** Of a parameter that is given twice, the first counts. */
const first = <Value>(schema: z.ZodType<Value>) => z.preprocess((given) => valuesOf(given)[0], schema);

function parsed<Value>(syntax: string, parse: (text: string) => Value | undefined) {
  const schema = z.string().transform((text, context) => {
    const value = parse(text.trim());
    if (value === undefined) context.addIssue(`expected ${syntax}`);
    return value;
  });
  return first(schema).describe(syntax).optional();
}

function parseIds(text: string): Pick<InstanceFilter, 'instanceIds' | 'idRange'> | undefined {
  const ids = (text.match(/\d+/g) ?? []).map(Number);
  if (ids.length > MAX_IDS || !ids.every(Number.isSafeInteger)) return undefined;
  if (/^\d+(\s*,\s*\d+)*$/.test(text)) return { instanceIds: ids };
  if (/^(\d+:|>)\d+$/.test(text)) return { idRange: { from: ids[0], to: ids[1] } };
  return /^<\d+$/.test(text) ? { idRange: { to: ids[0] } } : undefined;
}

function parseStates(text: string) {
  return z.array(z.enum(INSTANCE_STATES)).safeParse([...new Set(commaList(text.toUpperCase()))]).data;
}

const days = parsed('yyyy-MM-dd, yyyy-MM-dd:yyyy-MM-dd, >3d or <3d', parseDays);
const pattern = z.string().min(1, 'expected a value').describe('* stands for any text.');
const patterns = z.preprocess(valuesOf, z.array(pattern).max(MAX_FILTER_VALUES)).optional();

const paging = {
  page: first(wholeNumber(0, 2 ** 31)).default(0),
  pageSize: first(wholeNumber(0, MAX_PAGE_SIZE)).default(DEFAULT_PAGE_SIZE),
};

const v2Filters = {
  jobInstanceId: parsed(`7, 7:20, >7, <7 or a list such as 7,9 of at most ${MAX_IDS}`, parseIds),
  createTime: days,
  instanceState: parsed(`a list of ${INSTANCE_STATES.join(', ')}`, parseStates),
  exitStatus: first(pattern.transform((text) => [text])).optional(),
};
const v3Filters = { ...v2Filters, lastUpdatedTime: days };
const v4Filters = { ...v3Filters, exitStatus: patterns, submitter: patterns, appName: patterns, jobName: patterns };

const sort = parsed(`a list of ${[...SORT_KEYS.keys()].join(', ')}, each with "-" to sort downwards`, commaList);

const FILTERS = { 1: {}, 2: v2Filters, 3: v3Filters, 4: v4Filters };
const OPTIONS = { 1: paging, 2: paging, 3: { ...paging, sort }, 4: { ...paging, sort, ignoreCase: flag } };

export const purgeOptions = {
  purgeJobStoreOnly: flag.describe('Leave the log files where they are.'),
  permitRedirect: flag.describe('Accepted, but no answer is a redirect.'),
};

type Query = Partial<z.output<z.ZodObject<typeof v4Filters & (typeof OPTIONS)[4] & typeof purgeOptions>>>;

/** What the version does not know is dropped. */
export const searchQuery = (version: Version): z.ZodType<Query> =>
  z.object({ ...FILTERS[version], ...OPTIONS[version] });
export const purgeQuery = (version: Version): z.ZodType<Query> =>
  z.object({ ...FILTERS[version], ...OPTIONS[version], ...purgeOptions });

export interface Search {
  readonly filter: InstanceFilter;
  readonly page: Page;
  /** Parameters and sort keys that the version does not know. */
  readonly unrecognized: readonly string[];
}

const knownNames = (version: Version) => Object.keys({ ...FILTERS[version], ...OPTIONS[version], ...purgeOptions });

const isParameterFilter = (version: Version, name: string) =>
  version >= 3 && name.startsWith(PARAMETER_PREFIX) && name !== PARAMETER_PREFIX;

/** `given` is the query as it came, whose names are not all known beforehand. */
export function searchOf(version: Version, query: Query, given: URLSearchParams): Search {
  const parameters = [...given]
    .filter(([name]) => isParameterFilter(version, name))
    .map(([name, value]) => ({ name: name.slice(PARAMETER_PREFIX.length), value }));
  if (parameters.length > MAX_FILTER_VALUES) {
    throw new Refusal(400, restMessages.invalidRequest(`It filters on more than ${MAX_FILTER_VALUES} job parameters.`));
  }
  const order: SortOrder[] = [];
  const known = knownNames(version);
  const unrecognized = [...given.keys()].filter((name) => !known.includes(name) && !isParameterFilter(version, name));
  for (const field of query.sort ?? []) {
    const key = SORT_KEYS.get(field.replace(/^-/, ''));
    if (key) order.push(field.startsWith('-') ? `-${key}` : key);
    else unrecognized.push(field);
  }

  const { page = 0, pageSize = DEFAULT_PAGE_SIZE, jobName, appName, submitter, exitStatus } = query;
  return {
    filter: {
      ...query.jobInstanceId,
      created: query.createTime,
      updated: query.lastUpdatedTime,
      instanceStates: query.instanceState,
      patterns: { jobName, application: appName, submitter, exitStatus },
      parameters,
      ignoreCase: query.ignoreCase,
    },
    page: { offset: page * pageSize, limit: pageSize, order: [...order, version === 1 ? '-instanceId' : 'instanceId'] },
    unrecognized: [...new Set(unrecognized)],
  };
}

/** Liberty drops what it does not understand and purges all that is left, which a slip of the finger makes everything. */
export function refuseLoosePurge(version: Version, { unrecognized: [unknown] }: Search, given: URLSearchParams): void {
  const names = [...given.keys()];
  if (unknown !== undefined) {
    throw new Refusal(400, restMessages.purgeUnknownFilter(unknown, didYouMean(unknown, knownNames(version))));
  }
  const mayRepeat = (name: string) =>
    isParameterFilter(version, name) ||
    Object.entries(FILTERS[version]).some((f) => f[0] === name && f[1] === patterns);
  const repeated = names.find((name, index) => names.indexOf(name) < index && !mayRepeat(name));
  if (repeated) throw new Refusal(400, restMessages.purgeRepeatedFilter(repeated));

  const filters = Object.keys(FILTERS[version]);
  if (!names.some((name) => filters.includes(name) || isParameterFilter(version, name))) {
    throw new Refusal(400, restMessages.purgeNeedsFilter(filters.join(', ')));
  }
}
