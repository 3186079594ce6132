// The artifacts that the TCK's job files name, written for zbatch.
import { batchletArtifacts } from './batchlets.ts';
import { chunkArtifacts } from './chunks.ts';
import { decisionArtifacts } from './decisions.ts';
import { listenerArtifacts } from './listeners.ts';
import { partitionArtifacts } from './partitions.ts';
import { MyChildException, MyGrandchildException, MyParentException } from './support.ts';

export default {
  artifacts: {
    ...batchletArtifacts,
    ...chunkArtifacts,
    ...decisionArtifacts,
    ...listenerArtifacts,
    ...partitionArtifacts,
  },
  errors: {
    'com.ibm.jbatch.tck.artifacts.reusable.MyParentException': MyParentException,
    'com.ibm.jbatch.tck.artifacts.reusable.MyChildException': MyChildException,
    'com.ibm.jbatch.tck.artifacts.reusable.MyGrandchildException': MyGrandchildException,
  },
};
