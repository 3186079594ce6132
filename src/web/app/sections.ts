import type { User } from './session.js';

interface Section {
  readonly title: string;
  readonly path: string;
  /** Pressed after `g`. */
  readonly key: string;
  readonly isFor?: (user: User) => boolean;
}

export const SECTIONS: readonly Section[] = [
  { title: 'Overview', path: '/', key: 'o' },
  { title: 'Jobs', path: '/jobs', key: 'j' },
  { title: 'Submit', path: '/submit', key: 'n', isFor: ({ may }) => may.submit },
  { title: 'Schedules', path: '/schedules', key: 's' },
  { title: 'Definitions', path: '/definitions', key: 'd' },
  { title: 'Executors', path: '/executors', key: 'e' },
  { title: 'Usage', path: '/usage', key: 'u', isFor: ({ may }) => may.usage },
];
