// IBM's classes, under their own names.

import type { ArtifactFactory } from '../../job/artifacts.js';
import { FRAMEWORK, RECORD_BASED } from '../../job/grid/class-names.js';
import { BUILT_IN_PARAMETERIZER } from '../../job/grid/parallel-names.js';
import { jobSum, recordBased, timeBased } from './algorithms.js';
import { builtInParameterizer } from './built-in-parameterizer.js';
import { commandRunner } from './command-runner.js';
import { fileByteReader, textFileReader } from './file-readers.js';
import { fileByteWriter, textFileWriter } from './file-writers.js';
import { genericStep, thresholdStep } from './generic-steps.js';
import { callableStatementReader, cursorHoldableJdbcReader, jdbcReader } from './jdbc-reader.js';
import { jdbcWriter } from './jdbc-writer.js';
import { percentageBasedThreshold, recordBasedThreshold } from './threshold-policies.js';
import { zFileStreams } from './zfile-streams.js';

type Classes = Readonly<Record<string, ArtifactFactory>>;

const inPackage = (name: string, classes: Classes): Classes =>
  Object.fromEntries(Object.entries(classes).map(([simpleName, factory]) => [`${name}.${simpleName}`, factory]));

/** A stream over another kind of file needs only its source or sink: see `patternReader` and `patternWriter`. */
const PATTERNS: Classes = {
  TextFileReader: textFileReader,
  TextFileWriter: textFileWriter,
  FileByteReader: fileByteReader,
  FileByteWriter: fileByteWriter,
  ...zFileStreams,
  JDBCReader: jdbcReader,
  LocalJDBCReader: jdbcReader,
  CursorHoldableJDBCReader: cursorHoldableJdbcReader,
  JDBCWriter: jdbcWriter,
  LocalJDBCWriter: jdbcWriter,
  JDBCCallableStatementReader: callableStatementReader,
  LocalJDBCCallableStatementReader: callableStatementReader,
  JDBCCallableStatementWriter: jdbcWriter,
  LocalJDBCCallableStatementWriter: jdbcWriter,
};

export const gridBuiltIns: Classes = {
  [RECORD_BASED]: recordBased,
  [BUILT_IN_PARAMETERIZER]: builtInParameterizer,
  'com.ibm.wsspi.batch.checkpointalgorithms.timebased': timeBased,
  'com.ibm.wsspi.batch.resultsalgorithms.jobsum': jobSum,
  'com.ibm.websphere.batch.utility.CommandRunner': commandRunner,
  ...inPackage(`${FRAMEWORK}steps.technologyadapters`, {
    GenericXDBatchStep: genericStep,
    ThresholdBatchStep: thresholdStep,
  }),
  ...inPackage(`${FRAMEWORK}thresholdpolicies`, {
    RecordBasedThresholdPolicy: recordBasedThreshold,
    PercentageBasedThresholdPolicy: percentageBasedThreshold,
  }),
  ...inPackage(`${FRAMEWORK}datastreams.patterns`, PATTERNS),
};
