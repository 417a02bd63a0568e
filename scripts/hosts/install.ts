// Installs the real runtimes that `npm run test:hosts` runs the product on.
import { installBun } from './bun';
import { installClients } from './clients';
import { installReleases } from './openssl';
import { installTokens } from './tokens';
import { CURRENT, installVsCode } from './vscode';
import { installWine } from './wine';

installBun();
installClients();
installReleases();
installTokens();
installWine();
installVsCode(CURRENT);
