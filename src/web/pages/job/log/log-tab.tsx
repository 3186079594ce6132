import { useState } from 'preact/hooks';
import { apiUrl } from '../../../api/request.js';
import { amend, jobLink, place } from '../../../app/router.js';
import { SelectField } from '../../../ui/fields.js';
import { SearchField } from '../../../ui/search-field.js';
import type { JobView } from '../job-view.js';
import { LogView } from './log-view.js';

const LEVELS = [
  ['', 'Everything'],
  ['warn', 'Warnings and errors'],
  ['error', 'Errors'],
] as const;

export function LogTab({ job, execution: { executionId }, pin }: JobView) {
  const { search, level, at } = place.use().query;
  const [jumps, setJumps] = useState(0);
  function jump(to: 'start' | null) {
    amend({ at: to }, { replace: true });
    setJumps(jumps + 1);
  }
  return (
    <section class="card" aria-label="Log">
      <div class="fields padded">
        <SearchField
          label="Search the log"
          isMain
          value={search}
          onChange={(search) => amend({ search, at: null }, { replace: true })}
        />
        <SelectField
          label="Show"
          options={LEVELS}
          value={level ?? ''}
          onChange={(level) => amend({ level, at: null })}
        />
        <button type="button" onClick={() => jump('start')}>
          Start
        </button>
        <button type="button" onClick={() => jump(null)}>
          End
        </button>
        <a class="button" href={apiUrl(`/executions/${executionId}/log`)} download={`execution-${executionId}.log`}>
          Download
        </a>
      </div>
      <LogView
        key={JSON.stringify([executionId, search, level, at, jumps])}
        executionId={executionId}
        filter={{ search, level }}
        at={at}
        linkTo={(cursor) => jobLink(job.instanceId, 'log', { ...pin, at: cursor })}
      />
    </section>
  );
}
