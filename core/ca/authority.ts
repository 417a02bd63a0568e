import type { Surroundings } from '../base/host';
import { extname, pathFrom } from '../base/paths';
import { Refusal } from '../base/problem';
import { isTokenUri } from '../base/tokens';
import { wayOut } from '../base/ways-out';
import { quote } from '../base/wording';
import { type Config, DEFAULT_SECTION, lookUp, type Section, sectionNamed } from '../conf/config';
import type { Excerpt } from '../conf/excerpt';

/** What a CA section must say, and a usual value for each. */
export const REQUIRED_KEYS = {
  database: '$dir/index.txt',
  new_certs_dir: '$dir/newcerts',
  certificate: '$dir/cacert.pem',
  private_key: '$dir/private/cakey.pem',
  serial: '$dir/serial',
  policy: 'policy_section',
  default_md: 'sha256',
  default_days: '365',
  default_crl_days: '30',
};

/** A CA, as one section of a config describes it. */
export class Authority {
  constructor(
    readonly config: Config,
    readonly section: Section,
  ) {}

  /** The one that is named, or else `default_ca`. */
  static select(config: Config, name: Excerpt | undefined): Authority {
    const chosen = name ?? lookUp(config, 'ca', 'default_ca')?.value;
    if (chosen) return new Authority(config, sectionNamed(config, chosen));
    const message = `The config ${quote(config.main.source.path)} names no CA. ${wayOut('nameCa')}`;
    throw new Refusal(message, config.sections.get('ca')?.header, 'missing-key');
  }

  /** Every section that has a database or a key of its own, the default CA first. */
  static all(config: Config): Authority[] {
    const usual = lookUp(config, 'ca', 'default_ca')?.value.text;
    const isAuthority = ({ name, settings }: Section) =>
      name === usual ||
      (name !== DEFAULT_SECTION &&
        (settings.has('database') || (settings.has('private_key') && settings.has('certificate'))));
    return [...config.sections.values()]
      .filter(isAuthority)
      .sort((a, b) => Number(b.name === usual) - Number(a.name === usual))
      .map(section => new Authority(config, section));
  }

  get(key: string): Excerpt | undefined {
    return lookUp(this.config, this.section.name, key)?.value;
  }

  require(key: keyof typeof REQUIRED_KEYS): Excerpt {
    const value = this.get(key);
    if (value) return value;
    const message = `The CA section ${quote(this.section.name)} has no ${key}. Add a line such as "${key} = ${REQUIRED_KEYS[key]}".`;
    throw new Refusal(message, this.section.header, 'missing-key');
  }

  /** It has a request in the place of its certificate, as `ca.csr` for `ca.crt`. */
  async isWaiting({ files, directory }: Surroundings): Promise<boolean> {
    const path = pathFrom(directory, this.get('certificate')?.text ?? '');
    const request = `${path.slice(0, path.length - extname(path).length)}.csr`;
    return !(await files.kind(path)) && (await files.kind(request)) === 'file';
  }

  /** How many of its files are there. It tells which working directory the config was written for. */
  async filesPresent({ files, directory }: Surroundings): Promise<number> {
    const paths = ['database', 'certificate', 'private_key'].flatMap(key => this.get(key)?.text ?? []);
    const kinds = await Promise.all(
      paths.filter(path => !isTokenUri(path)).map(path => files.kind(pathFrom(directory, path))),
    );
    const present = kinds.filter(kind => kind === 'file').length;
    // A key on a token is as near to one folder as to another.
    return present > 0 ? present + paths.length - kinds.length : 0;
  }
}
