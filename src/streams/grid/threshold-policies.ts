import type { ArtifactContext } from '../../job/context.js';
import type { ThresholdPolicy } from '../../job/grid/framework.js';
import { Settings } from '../../job/settings.js';

export function recordBasedThreshold({ properties }: ArtifactContext): ThresholdPolicy {
  const settings = new Settings('RecordBasedThresholdPolicy', properties);
  const limit = settings.integer('error_threshold') ?? 100;
  const minimum = settings.integer('minimum_threshold_size') ?? 20;
  return { isThresholdReached: (errors, records) => records >= minimum && errors > limit };
}

export function percentageBasedThreshold({ properties }: ArtifactContext): ThresholdPolicy {
  const settings = new Settings('PercentageBasedThresholdPolicy', properties);
  const share = settings.number('threshold_percentage') ?? 0.1;
  const minimum = settings.integer('minimum_threshold_sample_size') ?? 20;
  if (share > 1) throw settings.invalid('threshold_percentage', 'a share from 0 to 1, such as 0.1 for 10%');
  return { isThresholdReached: (errors, records) => records >= minimum && errors / records > share };
}
