// The programs that Convert writes files for, besides the servers.
import { join } from 'node:path';
import { onPath, requirePackages } from '../system-packages';
import { installFromCondaForge, toolFolder } from './conda';

export const KUBECTL = join(toolFolder('kubectl'), 'bin/kubectl');

export function installConvertJudges(): void {
  requirePackages({
    'openssh-client': () => onPath('ssh-keygen') !== undefined,
    'default-jdk-headless': () => onPath('javac') !== undefined,
  });
  installFromCondaForge(toolFolder('kubectl'), ['kubernetes-client=1.34']);
}
