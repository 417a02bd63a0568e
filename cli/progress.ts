let showing = false;

/** On one line of the terminal, once the work has taken a second. */
export function showProgress(text: string): void {
  if (process.uptime() < 1 || !process.stderr.isTTY) return;
  process.stderr.write(`\r\x1b[K${text}`);
  showing = true;
}

export function clearProgress(): void {
  if (showing) process.stderr.write('\r\x1b[K');
  showing = false;
}
