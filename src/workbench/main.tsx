/** The script of the workbench's page. */

import { render } from 'preact';
import { addStyles } from '../report/view/styles';
import { App } from './app';
import forms from './forms/forms.css';
import { geometryProject } from './gallery';
import { solver } from './solver';
import start from './start.css';
import { loadOutcome, loadProject } from './storage';
import style from './style.css';

async function main(): Promise<void> {
  solver.prepare();
  addStyles(style, forms, start);
  const [saved, outcome] = await Promise.all([loadProject(), loadOutcome()]);
  const app = (
    <App first={saved ?? geometryProject('Fibres')} firstOutcome={outcome} runsAtOnce={!saved} />
  );
  render(app, document.body.appendChild(document.createElement('div')));
}

void main();
