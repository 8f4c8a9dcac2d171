/** The script of the workbench's page. */

import { render } from 'preact';
import shared from '../report/view/style.css';
import { App } from './app';
import { firstProject } from './gallery';
import { loadOutcome, loadProject } from './storage';
import style from './style.css';

async function main(): Promise<void> {
  document.head.append(
    Object.assign(document.createElement('style'), { textContent: shared + style }),
  );
  const [saved, outcome] = await Promise.all([loadProject(), loadOutcome()]);
  const app = (
    <App first={saved ?? (await firstProject())} firstOutcome={outcome} runsAtOnce={!saved} />
  );
  render(app, document.body.appendChild(document.createElement('div')));
}

void main();
