import type { ArtifactContext, DataSourceOptions } from '../../job/context.js';
import type { DataSource } from '../../job/data-source.js';
import { Settings } from '../../job/settings.js';

/** The engine has turned `ds_jndi_name` or `jdbc_url` into `dataSource`. */
export function jdbcSource(owner: string, context: ArtifactContext, options?: DataSourceOptions): DataSource {
  const settings = new Settings(owner, context.properties);
  return context.dataSource(settings.optional('dataSource') ?? settings.required('ds_jndi_name'), options);
}
