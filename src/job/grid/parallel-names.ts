/** The application of a top job in the 6.1 form, and the one step of a top job whose whole `<run>` is parallel. */
export const MANAGER = 'ParallelJobManager';

export const BUILT_IN_PARAMETERIZER = 'com.ibm.ws.batch.parallel.BuiltInParameterizer';

export const PARALLEL_PROPERTIES = {
  subJobName: 'com.ibm.wsspi.batch.parallel.subjob.name',
  txId: 'com.ibm.wsspi.batch.parallel.logicalTXID',
  jobs: 'com.ibm.wsspi.batch.parallel.jobs',
  ofOneSubJob: 'com.ibm.wsspi.batch.parallel.prop.',
  maxConcurrent: 'com.ibm.ws.batch.parallel.MAXIMUM_CONCURRENT_SUBJOBS',
  persistsContext: 'com.ibm.ws.batch.parallel.PERSIST_TOP_LEVEL_JOB_CONTEXT',
} as const;

/** For each kind of class: the property of `<run>` that names it, and its name in `xd.spi.properties`. */
export const SPIS = {
  parameterizer: { property: 'com.ibm.websphere.batch.parallel.parameterizer', name: 'spi.parallel.Parameterizer' },
  synchronization: {
    property: 'com.ibm.websphere.batch.parallel.synchronization',
    name: 'spi.parallel.logicalTX.Synchronization',
  },
  collector: { property: 'com.ibm.websphere.batch.parallel.subjobcollector', name: 'spi.parallel.SubJobCollector' },
  analyzer: { property: 'com.ibm.websphere.batch.parallel.subjobanalyzer', name: 'spi.parallel.SubJobAnalyzer' },
} as const;

export const MAX_SUB_JOBS = 1000;
