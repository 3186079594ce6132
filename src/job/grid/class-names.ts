export const FRAMEWORK = 'com.ibm.websphere.batch.devframework.';
export const RECORD_BASED = 'com.ibm.wsspi.batch.checkpointalgorithms.recordbased';

/** The properties in which the framework's steps and streams are given the name of a class. */
export const CLASS_PROPERTIES = ['BATCHRECORDPROCESSOR', 'threshold_policy', 'PATTERN_IMPL_CLASS', 'IMPLCLASS'];
