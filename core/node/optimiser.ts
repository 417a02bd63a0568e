import { setFlagsFromString } from 'node:v8';

/**
 * Has V8 wait twenty times as long before it optimises a function. A small config never repays that work, and on a
 * machine with few cores the compiler's threads hold up keystrokes. A large config still gets there within an edit or two.
 */
export function optimiseLate(): void {
  // Electron and Bun set up their engines themselves.
  if (process.versions.electron !== undefined || process.versions.bun !== undefined) return;
  const countsCalls = Number.parseInt(process.versions.v8) >= 12;
  setFlagsFromString(countsCalls ? '--invocation-count-for-turbofan=60000' : '--interrupt-budget=1350000');
}
