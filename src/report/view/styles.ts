import style from './style.css';
import viewer from './viewer.css';

/** Adds the shared style sheets to the page, and then its own. */
export function addStyles(...own: string[]): void {
  const textContent = [style, viewer, ...own].join('\n');
  document.head.append(Object.assign(document.createElement('style'), { textContent }));
}
