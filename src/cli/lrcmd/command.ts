import type { Output } from '../compute-grid/output.js';
import type { ServerApi } from '../remote/server-api.js';
import type { OptionName, Options } from './options.js';

export interface Call {
  readonly options: Options;
  readonly output: Output;
  /** Called once the options are known to be good. */
  connect(): Promise<ServerApi>;
}

export interface Command {
  readonly summary: string;
  /** Beyond the common ones. */
  readonly options: readonly OptionName[];
  readonly takesSubstitutions?: boolean;
  run(call: Call): Promise<void>;
}
