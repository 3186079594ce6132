// Which job a submission or a schedule is of.
import { useState } from 'preact/hooks';
import { slotOfDeclared } from '../../actions/parameter-fields.js';
import { withQuery } from '../../api/request.js';
import type { Application, Items, JobDefinition, SavedJobSummary } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { type Options, SelectField } from '../../ui/fields.js';
import { SearchField } from '../../ui/search-field.js';
import { Loaded } from '../../ui/states.js';

export interface JobChoice {
  readonly application?: string;
  readonly job?: string;
  readonly savedJob?: string;
}

export const isMade = ({ application, job, savedJob }: JobChoice) => Boolean(savedJob || (application && job));

/** The chosen job's definition, and the fields for its parameters. */
export function useDefinitionOf(choice: JobChoice) {
  const definition = useResource<JobDefinition>(isMade(choice) ? withQuery('/definition', { ...choice }) : null);
  const { parameters = [], language } = definition.data ?? {};
  const slots = parameters.map((each) => ({
    ...slotOfDeclared(each),
    isRequired: each.required && language === 'xjcl',
  }));
  return { definition, slots };
}

const keyOf = ({ application, job, savedJob }: JobChoice) => JSON.stringify(savedJob ? [savedJob] : [application, job]);

/** A dispatcher may not know the jobs of its executors. */
const UNLISTED = 'unlisted';

const NONE_LISTED =
  'This server lists no job. Put an application in its dropins, or give zbatch console one with --app.';

interface ChooserProps {
  readonly choice: JobChoice;
  readonly onChange: (choice: JobChoice) => void;
}

export function JobChooser(props: ChooserProps) {
  const applications = useResource<Items<Application>>('/applications');
  const savedJobs = useResource<Items<SavedJobSummary>>('/saved-jobs').data?.items ?? [];
  return (
    <Loaded from={applications} what="the applications">
      {({ items }) => <Choices {...props} applications={items} savedJobs={savedJobs} />}
    </Loaded>
  );
}

function Choices(
  props: ChooserProps & { applications: readonly Application[]; savedJobs: readonly SavedJobSummary[] },
) {
  const { choice, onChange, applications, savedJobs } = props;
  const [wantsToType, setWantsToType] = useState(false);
  const listed = [
    ...applications.flatMap(({ name, jobs }) =>
      jobs.map((job) => ({ label: `${name} / ${job}`, of: { application: name, job } })),
    ),
    ...savedJobs.map(({ name }) => ({ label: `${name} (saved)`, of: { savedJob: name } })),
  ];
  const find = (key: string) => listed.find(({ of }) => keyOf(of) === key)?.of;
  const isTyped = wantsToType || (Boolean(choice.job) && !find(keyOf(choice)));
  const options: Options = [
    ['', 'Choose…'],
    ...listed.map(({ of, label }) => [keyOf(of), label] as const),
    [UNLISTED, 'One that is not listed…'],
  ];
  const lacksApplication = savedJobs.find(({ name }) => name === choice.savedJob)?.application === null;
  function choose(key: string) {
    setWantsToType(key === UNLISTED);
    onChange(find(key) ?? {});
  }
  const typed = (field: 'application' | 'job') => ({
    value: choice[field],
    onChange: (text: string) => onChange({ ...choice, [field]: text || undefined }),
  });
  return (
    <>
      <SelectField
        label="Job"
        hint={listed.length === 0 && NONE_LISTED}
        required
        options={options}
        value={isTyped ? UNLISTED : isMade(choice) ? keyOf(choice) : ''}
        onChange={choose}
      />
      {(isTyped || lacksApplication) && (
        <div class="fields">
          <SearchField
            label="Application"
            placeholder={lacksApplication ? 'xJCL names its own' : undefined}
            suggestions={applications.map(({ name }) => name)}
            {...typed('application')}
          />
          {isTyped && <SearchField label="Job name" {...typed('job')} />}
        </div>
      )}
    </>
  );
}
