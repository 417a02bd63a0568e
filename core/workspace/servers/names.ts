// What can be told of server configs without reading them as such. It imports nothing, so that activation stays cheap.

const CONFIG =
  /(\.(conf|cfg|cnf|cf|ovpn|nginx|vhost|ya?ml)(\.(template|tmpl|tpl|j2|erb|in))?|(secret|ingress|gateway|tls)[^/\\]*\.json|[/\\]my\.ini|[/\\](sites-(available|enabled)|conf\.d|vhosts?(\.d)?)[/\\][^/\\]+)$/i;

/** The same files for a search of the workspace, which takes one level of braces. */
export const CONFIG_PATTERNS = [
  '**/*.{conf,cfg,cnf,cf,ovpn,nginx,vhost,yml,yaml,template,tmpl,tpl,j2,erb,in,ini}',
  '**/{sites-available,sites-enabled,conf.d,vhost,vhosts,vhost.d,vhosts.d}/*',
];

const OBJECT = /\.(pem|crt|cer|cert|der|key|crl|ca-bundle|p7b|p7c|p12|pfx)$/i;

const TLS_SETTING =
  /listen[ \t][^;\n]{0,80}[ \t]ssl\b|SSLEngine|ssl_(client_|trusted_)?cert|ssl_(server|crl|ca)|ssl-(cert|ca)|SSL\w*(Certificate|Revocation)\w*File|[ \t](crt|crt-list|ca-file)[ \t]|tls_\w*(file|sni_maps)|^[ \t]*(ssl[ \t]*=|<(cert|ca)>|(cert|ca|pkcs12|(bridge_)?(cert|ca)file)[ \t]+[^\s=])|tls\.crt|\bsecretName"?:/im;

/** By its name, it may be a server's config, a Compose file or a Kubernetes manifest. */
export const mayBeServerConfig = (path: string) => CONFIG.test(path);

/** Kubernetes takes YAML and JSON. */
export const isManifest = (path: string) => /\.(ya?ml(\.\w+)?|json)$/i.test(path);

/** It may be a config, or a file that one names. */
export const mattersToServers = (path: string) => CONFIG.test(path) || OBJECT.test(path);

/** A quick look at a text, before any reader is loaded. */
export const mentionsTls = (text: string) => TLS_SETTING.test(text);

/** A path on the server, and where that is from the workspace folder. */
export type Mappings = readonly (readonly [server: string, local: string])[];

/** From the value of `pki.serverPaths`, whatever that is. */
export function readMappings(value: unknown): Mappings {
  return Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([server, local]) =>
    typeof local === 'string' ? [[server, local] as const] : [],
  );
}

/** What the user is told of how a file was found, where the config alone does not say. */
export const ROUTES: Readonly<Partial<Record<string, string>>> = {
  setting: 'by pki.serverPaths',
  compose: 'by a Compose volume',
  name: 'by its name',
};
