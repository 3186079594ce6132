import { gridMessages } from '../../messages/catalogue/grid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import type { ArtifactProperties, Properties, Segment } from '../context.js';

const SCHEMES: Readonly<Record<string, string>> = { postgresql: 'postgres', db2: 'db2' };

/** Adds `dataSource` for a `ds_jndi_name` or a `jdbc_url`. It is as much the request's as any of its parts is. */
export function withDataSource(given: ArtifactProperties): ArtifactProperties {
  const { properties, segments } = given;
  const { dataSource, ds_jndi_name: name, jdbc_url: url } = properties;
  if (dataSource !== undefined || (name === undefined && url === undefined)) return given;
  const text = name?.trim() ?? urlOf((url ?? '').trim(), properties);
  // A user and a password are encoded, so they cannot change which database it is.
  const supplied = segments[name === undefined ? 'jdbc_url' : 'ds_jndi_name']?.find(
    (piece) => piece.supplied,
  )?.supplied;
  const segment: Segment = { text, origin: 'definition', ...(supplied && { supplied }) };
  return { properties: { ...properties, dataSource: text }, segments: { ...segments, dataSource: [segment] } };
}

function urlOf(jdbcUrl: string, { userid, user_id, pswd }: Properties): string {
  if (/^jdbc:sqlite:./i.test(jdbcUrl)) return jdbcUrl.slice('jdbc:'.length);
  // With no host, a Db2 URL names the local subsystem.
  const withHost = jdbcUrl.replace(/^jdbc:db2:(?!\/\/)/i, '$&///');
  const [, kind = '', rest = ''] = /^jdbc:(postgresql|db2):\/\/(.+)$/is.exec(withHost) ?? [];
  const scheme = SCHEMES[kind.toLowerCase()];
  if (!scheme) throw new InvalidInputError(gridMessages.badJdbcUrl(hidePasswords(jdbcUrl)));
  const user = userid ?? user_id;
  const password = pswd === undefined ? '' : `:${encodeURIComponent(pswd)}`;
  const credentials = user === undefined ? '' : `${encodeURIComponent(user)}${password}@`;
  // Db2's driver takes its settings as `/database:name=value;`.
  const place = rest.replace(/(\/[^/:?]+):(.*?);?$/s, (whole, database: string, settings: string) =>
    scheme === 'db2' ? `${database}?${settings.replaceAll(';', '&')}` : whole,
  );
  return `${scheme}://${credentials}${place}`;
}
