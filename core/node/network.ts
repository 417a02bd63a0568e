import type { Network } from '../base/network';

/** Each half is loaded when it is used. */
export const network: Network = {
  fetch: async request => (await import('./http')).fetchOverHttp(request),
  serve: async service => (await import('./http-server')).serveHttp(service),
};
