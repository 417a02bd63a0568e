// A thread's line to the extension host, through which it also reads the files that are on no disk.
import { disk, machine as local } from '#local';
import { shell } from '#shell';
import type { Machine } from '../../core/base/host';
import { type EditorFiles, withVirtualFiles } from '../../core/base/virtual-files';
import { Channel, type Jobs, type Performer, type Runner } from './channel';

let performer: Performer = () => undefined;
const channel = new Channel<EditorFiles>(
  (...message) => shell.parent.post(...message),
  (...order) => performer(...order),
);

/** Starts to do the extension host's orders. `performerFor` gets the way to ask it for its services. */
export function serve<Services extends Jobs<Services>>(
  performerFor: (host: Runner<Services>) => Performer,
): void {
  performer = performerFor(channel.run);
  shell.parent.listen(message => channel.receive(message));
}

export const files = withVirtualFiles(disk, {
  statFile: path => channel.run('statFile', path),
  readFile: path => channel.run('readFile', path),
  listFolder: path => channel.run('listFolder', path),
});

export const machine = (): Machine => ({ ...local(), files });
