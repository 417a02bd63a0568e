import { version as own } from '../../package.json';
import { REFERENCE, targetIn } from '../base/release';
import { defineOperation } from './operation';

const NOT_BUILT = { refused: true, help: 'It describes a build of OpenSSL, and there is none in here.' };

const OPTIONS = {
  v: { help: 'Print the release of OpenSSL that the commands follow, and then this version.' },
  r: { help: 'Print where random numbers come from.' },
  a: { help: 'The same as -v and -r together.' },
  d: {
    refused: true,
    help: 'There is no folder of defaults. The config is built in, unless OPENSSL_CONF names one.',
  },
  ...Object.fromEntries(['b', 'c', 'e', 'f', 'm', 'o', 'p', 'w'].map(name => [name, NOT_BUILT])),
} as const;

/** Scripts take the first two words for the library and its release. */
export const version = defineOperation(OPTIONS, ({ options, host, stdout }) => {
  const release = (targetIn(host.environment) ?? REFERENCE).replace(/^\d+\.\d+$/, '$&.0');
  if (options.has('v', 'a') || !options.has('r'))
    stdout.write(`OpenSSL ${release} compatible: PKI Workbench ${own}\n`);
  if (options.has('r', 'a')) stdout.write('Seeding source: os-specific\n');
  return Promise.resolve();
});
