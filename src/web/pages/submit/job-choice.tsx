// Which job a submission or a schedule is of.
import { slotOfDeclared } from '../../actions/parameter-fields.js';
import { withQuery } from '../../api/request.js';
import type { Application, Items, JobDefinition, SavedJobSummary } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { type Options, SelectField } from '../../ui/fields.js';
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

export function JobChooser({ choice, onChange }: { choice: JobChoice; onChange: (choice: JobChoice) => void }) {
  const applications = useResource<Items<Application>>('/applications');
  const savedJobs = useResource<Items<SavedJobSummary>>('/saved-jobs').data?.items ?? [];
  return (
    <Loaded from={applications} what="the applications">
      {({ items }) => {
        const choices: [JobChoice, string][] = [
          ...items.flatMap(({ name, jobs }) =>
            jobs.map((job): [JobChoice, string] => [{ application: name, job }, `${name} / ${job}`]),
          ),
          ...savedJobs.map(({ name }): [JobChoice, string] => [{ savedJob: name }, `${name} (saved)`]),
        ];
        const options: Options = [['', 'Choose…'], ...choices.map(([each, label]) => [keyOf(each), label] as const)];
        const lacksApplication = savedJobs.find(({ name }) => name === choice.savedJob)?.application === null;
        return (
          <>
            <SelectField
              label="Job"
              hint={
                choices.length === 0 &&
                'No job is deployed or saved. Put an application in dropins, or give zbatch console one with --app.'
              }
              required
              options={options}
              value={isMade(choice) ? keyOf(choice) : ''}
              onChange={(key) => onChange(choices.find(([each]) => keyOf(each) === key)?.[0] ?? {})}
            />
            {lacksApplication && (
              <SelectField
                label="Application"
                options={[['', 'The one that the job names'], ...items.map(({ name }) => [name, name] as const)]}
                value={choice.application ?? ''}
                onChange={(application) => onChange({ ...choice, application: application || undefined })}
              />
            )}
          </>
        );
      }}
    </Loaded>
  );
}
