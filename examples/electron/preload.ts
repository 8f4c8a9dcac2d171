/** All that the page may do outside itself: ask for a solver at the other end of a port. */

import { contextBridge, ipcRenderer } from 'electron';

contextBridge.exposeInMainWorld('twoscaleDesktop', true);

// A port cannot cross the context bridge, but it can be posted.
window.addEventListener('message', ({ source, data, ports }) => {
  if (source === window && data === 'twoscale:connect')
    ipcRenderer.postMessage('twoscale:connect', null, [...ports]);
});
