import { render } from 'preact';
import { Console } from './app/console.js';
import { signInByLink } from './app/session.js';
import { setTheme, theme } from './app/theme.js';
import './styles/index.css';

setTheme(theme.value);
await signInByLink();
// A link that is pasted into an open tab loads no page.
addEventListener('hashchange', signInByLink);
render(<Console />, document.getElementById('console') ?? document.body);
