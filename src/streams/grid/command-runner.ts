import type { Batchlet } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { commandBatchlet } from '../command/command-batchlet.js';
import { renameProperties } from './rename-properties.js';

const PREFIX = 'com.ibm.websphere.batch.';
const CANCELLED = '-8';

/** Its exit code, whatever it is, becomes the step's return code. Its other properties are environment variables. */
export function commandRunner(context: ArtifactContext): Batchlet {
  new Settings('CommandRunner', context.properties).required(`${PREFIX}cmdLine`);
  const variables = Object.keys(context.segments).filter((name) => !/^(com\.ibm|zbatch)\./.test(name));
  const sources = {
    command: `${PREFIX}cmdLine`,
    directory: `${PREFIX}workingDir`,
    ...Object.fromEntries(variables.map((name) => [`env.${name}`, name])),
  };
  const command = commandBatchlet(renameProperties(context, sources, { successCodes: '0-255' }));
  return {
    stop: command.stop,
    async process() {
      const code = await command.process();
      return context.signal.aborted ? CANCELLED : code;
    },
  };
}
