/** The solver behind the page: Web Workers, or the processes of a desktop app. */

import { connectToWorker } from '../browser/connect';
import { type Connect, connectionOver, ServiceClient } from '../job/client';

/** An app's preload script sets this flag, and takes each port that the page posts to itself. */
export const isDesktop: boolean = 'twoscaleDesktop' in window;

const connectToDesktop: Connect = (listener) => {
  const { port1, port2 } = new MessageChannel();
  window.postMessage('twoscale:connect', '*', [port2]);
  return Promise.resolve(connectionOver(port1, listener));
};

export const solver = new ServiceClient(isDesktop ? connectToDesktop : connectToWorker);
