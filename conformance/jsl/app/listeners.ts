import { failIf, MyParentException, note, noting, pause } from './support.ts';

const settingExitStatus = (method: string, toStatus) => (context) => ({
  [method](...details) {
    note(context, method, ...details);
    context.job.exitStatus = toStatus(...details);
  },
});

/** Notes its own property and how often this instance was called, so that a shared instance would show. */
const reportingInstance = (level: string, before: string, after: string) => (context) => {
  let calls = 0;
  return {
    [before]: () => calls++,
    [after]: () => note(context, 'instance', context.properties[`${level}.property`], calls),
  };
};

const retryInvoked = () => 'Retry listener invoked';

export const listenerArtifacts = {
  myCustomCheckpointListener: noting('beforeChunk', 'afterChunk'),
  myItemReadListenerImpl: noting('beforeRead', 'afterRead', 'onReadError'),
  myItemProcessListenerImpl: noting('beforeProcess', 'afterProcess', 'onProcessError'),
  myItemWriteListenerImpl: noting('beforeWrite', 'afterWrite', 'onWriteError'),

  mySkipReadListener: noting('onSkipReadItem'),
  mySkipReaderExceedListener: noting('onSkipReadItem'),
  mySkipProcessListener: noting('onSkipProcessItem'),
  mySkipWriteListener: noting('onSkipWriteItem'),
  numbersSkipReadListener: noting('onSkipReadItem'),
  numbersSkipProcessListener: noting('onSkipProcessItem'),
  numbersSkipWriteListener: noting('onSkipWriteItem'),
  numbersRetryReadListener: noting('onRetryReadException'),
  numbersRetryProcessListener: noting('onRetryProcessException'),
  numbersRetryWriteListener: noting('onRetryWriteException'),
  myMultipleExceptionsRetryReadListener: noting('onRetryReadException'),
  myRetryReadListener: settingExitStatus('onRetryReadException', retryInvoked),
  myRetryProcessListener: settingExitStatus('onRetryProcessException', retryInvoked),
  myRetryWriteListener: settingExitStatus('onRetryWriteException', retryInvoked),

  chunkOnErrorCheckpointListener: settingExitStatus('onError', () => 'Chunk onError invoked'),
  'ListenerOnErrorArtifacts.WL': settingExitStatus('onWriteError', (items) => `[${items.join(', ')}]`),
  'ListenerOnErrorArtifacts.PL': settingExitStatus('onProcessError', String),

  artifactInstanceTestJobListener: reportingInstance('job', 'beforeJob', 'afterJob'),
  artifactInstanceTestStepListener: reportingInstance('step', 'beforeStep', 'afterStep'),
  artifactInstanceTestChunkListener: reportingInstance('chunk', 'beforeChunk', 'afterChunk'),

  myUniversalListener: (context) => ({
    ...noting('beforeJob', 'afterJob', 'afterStep')(context),
    beforeStep() {
      note(context, 'beforeStep');
      return pause(context, context.properties['app.timeinterval']);
    },
  }),
  myChunkListener: ({ job, step, properties }) => ({
    beforeChunk: () => failIf(properties['fail.immediate']),
    afterStep() {
      if (step.exception instanceof MyParentException)
        job.exitStatus = 'MyChunkListener: found instanceof MyParentException';
    },
  }),
  myTimeCheckpointListener({ job, properties }) {
    let began = 0;
    let seconds = 0;
    return {
      beforeChunk() {
        job.exitStatus = `${Math.abs(seconds - Number(properties.timeinterval)) <= 1 ? 'TRUE' : 'FALSE'}: ${seconds}`;
        began = performance.now();
      },
      afterChunk() {
        seconds = Math.floor((performance.now() - began) / 1000);
      },
    };
  },
  metricsStepListener: (context) => ({ afterStep: () => note(context, 'metrics', context.step.metrics) }),

  deciderTestsJobListener: ({ job }) => ({
    afterJob() {
      job.exitStatus = job.transientUserData === 2 ? 'JOB:ES:Good' : `${job.transientUserData} steps ran`;
    },
  }),
  startLimitJobListener: ({ job }) => ({
    afterJob() {
      job.exitStatus = job.transientUserData.join(',');
    },
  }),
};
