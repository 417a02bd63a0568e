// `#timers` in a browser.

/** By a message, since a browser stretches a timer of 0 ms to 4, and to a second in a tab that is hidden. */
export function letTimersRun(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise(resolve => {
    port1.addEventListener('message', () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(undefined);
  });
}
