import type { Query } from '../../api/request.js';
import type { JobFacets } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { amend, link, type Place } from '../../app/router.js';
import { Check, Segments, SelectField, TextField } from '../../ui/fields.js';
import { SearchField } from '../../ui/search-field.js';
import { isFiltered, STATES } from './search.js';

const TIMES = [
  ['', 'Any time'],
  ['1', 'Last hour'],
  ...[6, 12, 24, 72].map((hours) => [String(hours), `Last ${hours} hours`] as const),
  ['168', 'Last 7 days'],
  ['range', 'Between…'],
] as const;

const choose = (changes: Query) => amend({ ...changes, offset: null });

export function Filters({ query }: Pick<Place, 'query'>) {
  const facets = useResource<JobFacets>('/job-facets').data;
  const typed = (name: string) => ({
    value: query[name] ?? '',
    onChange: (text: string) => amend({ [name]: text, offset: null }, { replace: true }),
  });
  const within = query.from || query.before ? 'range' : (query.within ?? '');
  return (
    <div class="stack">
      <div class="fields">
        <SearchField label="Name" isMain placeholder="Any part" suggestions={facets?.jobNames} {...typed('name')} />
        <SearchField label="Application" suggestions={facets?.applications} {...typed('application')} />
        <SearchField label="Submitter" suggestions={facets?.submitters} {...typed('submitter')} />
        <SearchField label="Parameter" placeholder="name=value" {...typed('parameter')} />
        <SelectField
          label="Time"
          options={TIMES}
          value={within}
          onChange={(within) => choose({ within, from: null, before: null })}
        />
      </div>
      {within === 'range' && (
        <div class="row">
          <TextField label="Submitted from" type="datetime-local" {...typed('from')} />
          <TextField label="Submitted before" type="datetime-local" {...typed('before')} />
        </div>
      )}
      <div class="row">
        <Segments
          label="State"
          options={STATES.map(([value, label]) => [value, label])}
          value={query.state ?? ''}
          onChange={(state) => choose({ state })}
        />
        <Check
          label="List sub-jobs too"
          checked={Boolean(query.subJobs)}
          onChange={(is) => choose({ subJobs: is ? 1 : null })}
        />
        {query.schedule && <span class="badge idle">Schedule {query.schedule}</span>}
        {isFiltered(query) && <a href={link('/jobs')}>Clear the filters</a>}
      </div>
    </div>
  );
}
