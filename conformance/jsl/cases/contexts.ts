import { expect } from 'vitest';
import { runsTo } from '../tck-job.js';

const GOOD = 'VERY GOOD INVOCATION';
const THREE_PROPERTIES = { foo: 'bar', super: 'hero', me: 'too' };

const seesOriginalError = runsTo({ status: 'FAILED/MyChunkListener: found instanceof MyParentException' });

export const ContextAndListenerTests = {
  async testExamineJobContextInArtifact(job) {
    const { batchStatus, instanceId, executionId, noted } = await job.run();
    expect([batchStatus, noted('context')]).toMatchObject([
      'COMPLETED',
      [{ jobName: 'job1', instanceId, executionId }],
    ]);
  },
  async testExamineStepContextInArtifact(job) {
    const { batchStatus, steps, noted } = await job.run();
    expect([batchStatus, steps.length]).toEqual(['COMPLETED', 1]);
    expect(noted('context')).toMatchObject([{ stepName: 'step1', stepExecutionId: steps[0].stepExecutionId }]);
  },
  testOneArtifactIsJobAndStepListener: runsTo({
    batchStatus: 'COMPLETED',
    events: [
      ['beforeJob'],
      ...['step1', 'step2'].flatMap((name) => [['beforeStep'], ['process', name], ['afterStep']]),
      ['afterJob'],
    ],
  }),
  testgetException: seesOriginalError,
  testgetExceptionListenerBased: seesOriginalError,
  async testJobContextIsUniqueForMainThreadAndPartitions(job) {
    const run = await job.run();
    expect([run.status, run.calls('process').length]).toEqual(['COMPLETED/COMPLETED', 10]);
  },
  async testJobContextIsUniqueForMainThreadAndFlowsInSplits(job) {
    const run = await job.run();
    expect(run.status).toBe('COMPLETED/COMPLETED');
    expect(run.noted('context').map(({ jobProperties, stepProperties }) => [jobProperties, stepProperties])).toEqual(
      Array(4).fill([{ 'job.level.prop': 'job.prop.value' }, { 'step.level.prop': 'step.prop.value' }]),
    );
  },
  testStepContextIsUniqueForMainThreadAndPartitions: runsTo({ steps: [{ exitStatus: 'COMPLETED' }] }),
};

export const ContextsGetIdTests = {
  testJobContextGetId: runsTo({ status: 'COMPLETED/job1' }),
  testStepContextGetId: runsTo({ status: 'COMPLETED/step1' }),
};

export const ExecuteTests = {
  testMyStepContextBatchlet: runsTo({ status: `COMPLETED/JOB: ${GOOD}`, events: [['exitStatus', null, GOOD]] }),
};

const holdsExactly = (list: string, properties: object, exitStatus: string) => async (job) => {
  const run = await job.run({ 'a.parameter': 'not a property' });
  expect([run.status, run.noted('context')[0][list]]).toEqual([`COMPLETED/${exitStatus}`, properties]);
};

export const JobLevelPropertiesTests = {
  testJobLevelPropertiesCount: holdsExactly('jobProperties', THREE_PROPERTIES, GOOD),
  testJobLevelPropertiesPropertyValue: runsTo({ status: 'COMPLETED/bar' }),
  testJobLevelPropertiesShouldNotBeAvailableThroughStepContext: holdsExactly(
    'stepProperties',
    { frozz: 'bozz' },
    'COMPLETED',
  ),
};

export const StepLevelPropertiesTests = {
  testStepLevelPropertiesCount: holdsExactly('stepProperties', THREE_PROPERTIES, GOOD),
  testStepLevelPropertiesPropertyValue: runsTo({ status: 'COMPLETED/bar' }),
  testStepLevelPropertiesShouldNotBeAvailableThroughJobContext: holdsExactly(
    'jobProperties',
    { foo: 'bar' },
    'COMPLETED',
  ),
};

const fieldIs =
  (name: string, value: string, parameters = {}) =>
  async (job) => {
    const run = await job.run(parameters);
    expect([run.batchStatus, run.noted('fields')[0][name]]).toEqual(['COMPLETED', value]);
  };

export const PropertySubstitutionTests = {
  testBatchArtifactPropertyInjection: fieldIs('myProperty1', 'value1'),
  testInitializedPropertyIsOverwritten: fieldIs('myProperty2', 'value2'),
  testPropertyWithJobParameter: fieldIs('mySubmittedProp', 'mySubmittedValue', { mySubmittedProp: 'mySubmittedValue' }),
  testDefaultPropertyName: fieldIs('property4', 'value4'),
  testGivenPropertyName: fieldIs('myProperty4', 'value4'),
  testPropertyInnerScopePrecedence: fieldIs('batchletProp', 'batchletPropValue'),
  testPropertyQuestionMarkSimple: fieldIs('defaultPropName1', 'myfile1.txt'),
  testPropertyQuestionMarkComplex: fieldIs('defaultPropName2', '/myfile2.txt'),
  testPropertyWithConcatenation: fieldIs('myConcatProp', 'testfile1.txt', { myFilename: 'testfile1' }),
  testJavaSystemProperty: fieldIs('myJavaSystemProp', '/test/testfile2.txt', { myFilename: 'testfile2' }),
};
