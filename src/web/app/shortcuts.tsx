import { useLayoutEffect } from 'preact/hooks';
import { InfoDialog, openDialog } from '../ui/dialog.js';
import { go, link } from './router.js';
import { SECTIONS } from './sections.js';

export function showShortcuts(): void {
  const keys = [
    ['/', 'Search this page, or find a job'],
    ['j k', 'Next and previous job in a list'],
    ['x', 'Select that job'],
    ...SECTIONS.map(({ key, title }) => [`g ${key}`, `Go to ${title}`]),
    ['?', 'This list'],
  ];
  openDialog(
    <InfoDialog title="Keyboard shortcuts">
      <dl class="shortcuts">
        {keys.map(([presses = '', meaning]) => (
          <div key={presses}>
            <dt>
              {presses.split(' ').map((press, index) => (
                <kbd key={index}>{press}</kbd>
              ))}
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </InfoDialog>,
  );
}

const all = (selector: string) => [...document.querySelectorAll<HTMLElement>(selector)];

function moveAmongJobs(by: number): void {
  const links = all('main a.job-link');
  const here = document.activeElement?.closest('tr, li');
  const at = links.findIndex((each) => here?.contains(each));
  links[at === -1 ? 0 : at + by]?.focus();
}

const KEYS: Record<string, () => void> = {
  // The page's own comes after the one in the bar.
  '/': () => all('input[type=search]').at(-1)?.focus(),
  j: () => moveAmongJobs(1),
  k: () => moveAmongJobs(-1),
  x: () => document.activeElement?.closest('tr')?.querySelector<HTMLElement>('input[type=checkbox]')?.click(),
  '?': showShortcuts,
};

/** No shortcut changes a job. */
export function useShortcuts(): void {
  useLayoutEffect(() => {
    let previous = '';
    function onKey(event: KeyboardEvent) {
      const isTyping =
        event.target instanceof Element && event.target.closest('input:not([type=checkbox]), textarea, select, dialog');
      if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
      const section = previous === 'g' ? SECTIONS.find(({ key }) => key === event.key) : undefined;
      previous = event.key;
      const act = section ? () => go(link(section.path)) : KEYS[event.key];
      if (!act) return;
      event.preventDefault();
      act();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}
