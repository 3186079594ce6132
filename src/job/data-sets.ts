/** Whether a path is meant as a z/OS data set. It may still be a malformed name. */
export const isDataSet = (path: string | undefined): boolean => /^(DD:|\/\/[^/]+$)/i.test(path ?? '');

/** What the built-in streams need from the job instance to use data sets. */
export interface DataSetSite {
  /** Throws if the name may have come with a request, and is not granted. It is given without `//` and quotes. */
  check(name: string): void;
  /** The path of a work file that is this instance's alone. */
  spoolPath(name: string): string;
  /** An xJCL step opens its streams inside a chunk, whose timeout must not count a long copy or a wait. */
  unwatched(work: () => Promise<void>): Promise<void>;
  recall(key: string): Promise<string | undefined>;
  /** Gives the value that stands for the instance: the first. Fails in an execution that has been given up for dead. */
  remember(key: string, value: string): Promise<string>;
}

/** No request may lead into a folder of this name, since what lies there is copied into data sets. */
export const SPOOL_FOLDER = '.zbatch-spool';
