/** Shows the workbench, and gives each connection that it asks for a process of its own. */

import { join } from 'node:path';
import { app, BrowserWindow, ipcMain, type MessagePortMain, utilityProcess } from 'electron';

/** The messages pass through here, since a busy solver could not see its port close. */
function startSolver(port: MessagePortMain): void {
  const solver = utilityProcess.fork(join(__dirname, 'solver.js'), [], { serviceName: 'twoscale' });
  port.on('message', ({ data }) => solver.postMessage(data));
  solver.on('message', (message) => port.postMessage(message));
  port.on('close', () => solver.kill() || solver.once('spawn', () => solver.kill()));
  solver.on('exit', () => port.close());
  port.start();
}

async function openWindow(): Promise<void> {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    autoHideMenuBar: true,
    webPreferences: {
      preload: join(__dirname, 'preload.js'),
      contextIsolation: true,
      nodeIntegration: false,
      sandbox: true,
    },
  });
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  await window.loadFile(require.resolve('twoscale/workbench/index.html'));
}

ipcMain.on('twoscale:connect', ({ ports: [port] }) => port && startSolver(port));
app.on('window-all-closed', () => app.quit());
void app.whenReady().then(openWindow);
