/** As in package.json. `pages` and `raw` are ours, for a host whose addresses we do not know. */
export type Repository =
  | string
  | { readonly url: string; readonly directory?: string; readonly pages?: string; readonly raw?: string };

export interface Addresses {
  readonly home: string;
  /** What a file's path follows, to show the file as a page. It ends in "/". */
  readonly pages: string;
  /** The same, to get the file's own bytes. */
  readonly raw: string;
  /** The host is not known, and was taken to be like GitHub. */
  readonly isGuessed: boolean;
}

const SHORT_HOSTS: Readonly<Record<string, string>> = {
  github: 'github.com',
  gitlab: 'gitlab.com',
  bitbucket: 'bitbucket.org',
};

type Routes = readonly [pages: string, raw: string];

const GITHUB: Routes = ['blob/HEAD', 'raw/HEAD'];

/** By the start of the host's name, so that gitlab.example.com counts too. */
const ROUTES: readonly (readonly [RegExp, Routes])[] = [
  [/^(www\.)?github\./, GITHUB],
  [/^(www\.)?gitlab\./, ['-/blob/HEAD', '-/raw/HEAD']],
  [/^bitbucket\.org$/, ['src/HEAD', 'raw/HEAD']],
  [/^(codeberg|gitea|forgejo)\./, ['src/branch/main', 'raw/branch/main']],
];

/** The project's page, from any spelling that npm takes. */
function homeOf(written: string): URL {
  const [, short = 'github', project] =
    /^(?:(github|gitlab|bitbucket):)?([\w-]+\/[\w./-]+)$/.exec(written) ?? [];
  const whole = project
    ? `https://${SHORT_HOSTS[short] ?? ''}/${project}`
    : written.replace(/^git\+/, '').replace(/^(?:ssh:\/\/)?[\w.-]+@([\w.-]+):(?!\d+\/)\/?/, 'ssh://$1/');
  if (!/^(https|ssh|git):\/\//.test(whole) || !URL.canParse(whole))
    throw new Error(
      `"repository" in package.json is ${JSON.stringify(written)}. Give the https:// address of the project's page.`,
    );
  const { protocol, host, hostname, pathname } = new URL(whole);
  // The port of SSH is not that of the web site.
  return new URL(pathname.replace(/(\.git)?\/*$/, ''), `https://${protocol === 'https:' ? host : hostname}`);
}

const asFolder = (address: string) => address.replace(/\/*$/, '/');

export function addressesOf(repository: Repository): Addresses {
  const {
    url,
    directory = '',
    pages,
    raw,
  } = typeof repository === 'string' ? { url: repository } : repository;
  const { href, hostname } = homeOf(url);
  const known = ROUTES.find(([pattern]) => pattern.test(hostname))?.[1];
  const [pagesRoute, rawRoute] = known ?? GITHUB;
  const usual = (route: string) => `${asFolder(href)}${route}/${directory}`;
  return {
    home: href,
    pages: asFolder(pages ?? usual(pagesRoute)),
    raw: asFolder(raw ?? usual(rawRoute)),
    isGuessed: !known && (pages === undefined || raw === undefined),
  };
}
