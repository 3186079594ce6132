import { type DueTerm, dueTermOf, nextTime } from '../../job/due-time.js';
import type { Settings } from '../../job/settings.js';

export const deadlineTermOf = (settings: Settings): DueTerm | undefined => dueTermOf(settings, 'zbatch.deadline');

/** `due` is when the instance was to start. A restart has the same, and so gains no time. */
export const deadlineFrom = (term: DueTerm, due: number): number => nextTime(term, due);
