// The classes of ../liberty/java, as zbatch runs them.
import { once } from 'node:events';
import { defineApplication } from 'zbatch';

export default defineApplication({
  artifacts: {
    'interop.Waiter': ({ job, signal }) => ({
      async process() {
        const { mode } = job.properties;
        if (mode === 'fail') throw new Error('Told to fail.');
        if (mode === 'wait' && !signal.aborted) await once(signal, 'abort');
        if (mode === 'code') job.exitStatus = '8 rows short';
        return 'DONE';
      },
    }),
    'interop.Numbers': () => {
      let last = 0;
      return { readItem: () => (last < 25 ? ++last : null) };
    },
    'interop.Sink': () => ({ writeItems() {} }),
  },
});
