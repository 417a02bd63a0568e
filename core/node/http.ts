// Plain HTTP, for what a certificate points to. What comes back is signed, so it needs no TLS (RFC 5280 8).
import http from 'node:http';
import https from 'node:https';
import { concat } from '../base/bytes';
import { MEGABYTE } from '../base/host';
import { httpAddress } from '../base/http-address';
import type { HttpRequest } from '../base/network';
import { Cancelled, Refusal } from '../base/problem';
import { count, quote } from '../base/wording';

const MOST_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];

const CAUSES: Readonly<Record<string, string>> = {
  ENOTFOUND: 'there is no such host. It may be known only inside its own network',
  EAI_AGAIN: 'its name could not be looked up. Check the network and the proxy',
  ECONNREFUSED:
    'the connection was refused. Check that the server, and the proxy if there is one, is running',
  ECONNRESET: 'the connection was closed before the answer was whole. Try again',
  EHOSTUNREACH: 'there is no route to it. Check the network and the proxy',
  ENETUNREACH: 'there is no route to it. Check the network and the proxy',
};

type Reply = { readonly bytes: Uint8Array } | { readonly location: string; readonly keepsBody: boolean };

const failure = (url: URL, cause: string) => new Refusal(`Nothing came from ${quote(url.href)}: ${cause}.`);

function open(url: URL, { body, headers, proxy }: HttpRequest): http.ClientRequest {
  const options = {
    method: body ? 'POST' : 'GET',
    headers: {
      host: url.host,
      connection: 'close',
      ...(body && { 'content-type': body.type, 'content-length': body.bytes.length }),
      ...headers,
    },
  };
  if (proxy) return http.request(proxy, { ...options, path: url.origin + url.pathname + url.search });
  // With no agent of ours, VS Code's extension host puts in the one that follows its proxy settings.
  return (url.protocol === 'https:' ? https : http).request(url, options);
}

function exchange(url: URL, asked: HttpRequest, milliseconds: number): Promise<Reply> {
  const { body, megabytes, seconds, signal } = asked;
  return new Promise((resolve, reject) => {
    const request = open(url, asked);
    const finish = (outcome: Reply | Error) => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      request.destroy();
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    };
    const fail = (cause: string) => finish(failure(url, cause));
    const cancel = () => finish(new Cancelled());
    const broke = ({ code = '', message }: NodeJS.ErrnoException) =>
      fail(code.startsWith('HPE_') ? 'its answer is not HTTP' : (CAUSES[code] ?? quote(message)));
    const tooLarge = () => fail(`its answer is over ${String(megabytes)} MB`);
    const late = `it did not finish in ${count(seconds, 'second')}. Check the network and the proxy`;
    const timer = setTimeout(fail, milliseconds, late);
    signal?.addEventListener('abort', cancel);
    request.on('error', broke).on('response', response => {
      const { statusCode: status = 0, headers } = response.on('error', broke);
      const chunks: Uint8Array[] = [];
      let size = 0;
      if (REDIRECTS.includes(status) && headers.location !== undefined)
        finish({ location: headers.location, keepsBody: status !== 303 });
      else if (status !== 200)
        fail(`it answered ${String(status)} ${http.STATUS_CODES[status] ?? ''}`.trim());
      else if (Number(headers['content-length']) > megabytes * MEGABYTE) tooLarge();
      else
        response
          .on('data', (chunk: Uint8Array) => {
            size += chunk.length;
            if (size > megabytes * MEGABYTE) tooLarge();
            else chunks.push(chunk);
          })
          .on('end', () => finish({ bytes: concat(chunks) }));
    });
    request.end(body?.bytes);
  });
}

/** The body of the answer. It sends no cookie, no password and no name of this program. */
export async function fetchOverHttp(asked: HttpRequest): Promise<Uint8Array> {
  let url = httpAddress(asked.address, undefined, asked.allowsTls);
  if (!url)
    throw new Refusal(`${quote(asked.address)} is not a plain http:// address, so it is not fetched.`);
  let { body } = asked;
  let left = asked.seconds * 1000;
  for (let redirects = 0; ; redirects++) {
    if (asked.signal?.aborted) throw new Cancelled();
    const start = performance.now();
    const reply = await exchange(url, { ...asked, body }, left);
    if ('bytes' in reply) return reply.bytes;
    left -= performance.now() - start;
    const next = httpAddress(reply.location, url, asked.allowsTls);
    if (redirects === MOST_REDIRECTS)
      throw failure(url, `there were over ${count(MOST_REDIRECTS, 'redirect')}`);
    if (!next)
      throw failure(url, `it redirects to ${quote(reply.location)}, and only plain http:// is fetched`);
    if (next.origin !== url.origin && !(await asked.mayFollow?.(next.href)))
      throw failure(url, `it redirects to ${quote(next.href)}, which was not followed`);
    if (!reply.keepsBody) body = undefined;
    url = next;
  }
}
