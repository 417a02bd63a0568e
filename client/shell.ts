// What the extension needs of its runtime. `#shell`, in package.json, names the module that provides it.
import type { Message } from './worker/channel';

/** One end of the line between two threads. */
export interface Port {
  post(message: Message, transferred: ArrayBuffer[]): void;
  listen(receive: (message: Message) => void): void;
}

export interface Shell {
  /** `bundle` is the name of an entry of the build. */
  startThread(bundle: string, failed: (error: Error) => void): Port & { end(): void };
  /** In a thread, its line to the extension host. */
  readonly parent: Port;
  /** The text of a file in dist/webview. */
  readPageFile(name: string): string;
  /** The start of a file of the disk, which VS Code could only read whole. */
  readHead(path: string, length: number): Promise<Uint8Array>;
  /** For a file of the disk on which a verdict rests. VS Code's watcher starts late, and skips what its settings exclude. */
  pollFile(path: string, changed: () => void, interval?: number): { dispose(): void };
  /** A timer that keeps no process alive. */
  repeat(step: () => void, milliseconds: number): void;
  /** In hex. The engine's own digests are more than the extension host has to load. */
  sha256(bytes: Uint8Array): string;
  randomId(): string;
  homeFolder(): string;
  readonly environment: Readonly<Record<string, string | undefined>>;
}
