import { attempt, Refusal } from '../base/problem';
import {
  type Address,
  guessStarttls,
  hostAndPort,
  readAddress,
  readServerName,
  usualName,
} from '../tls/address';
import { MOST_SECONDS, USUAL_SECONDS } from '../tls/model';
import { STARTTLS_CHOICES } from '../tls/names';
import type { Task } from './engine/task';

export const fetchCertificates: Task = {
  verb: 'Fetch',
  safe: true,
  describe(form, script) {
    let address: Address = { host: '', port: 443, service: undefined };
    form.text('host', 'Host', {
      hint: 'A host, host:port or a URL. Nothing is sent until you press Fetch.',
      check: text => (address = readAddress(text)),
    });
    const { host } = address;
    const port = Number(form.number('port', 'Port', String(address.port), { most: 65_535 }));
    const { starttls } = form.choice(
      'starttls',
      'STARTTLS',
      STARTTLS_CHOICES,
      guessStarttls({ ...address, port }),
    );
    const typed = form.text('name', 'Server name (SNI)', {
      initial: usualName(host),
      optional: true,
      check: readServerName,
    });
    const seconds = form.number('seconds', 'Time limit, in seconds', String(USUAL_SECONDS), {
      most: MOST_SECONDS,
    });
    const read = attempt(() => typed && readServerName(typed));
    const name = read instanceof Refusal ? '' : read;
    const server = { host, port, name, starttls, seconds: Number(seconds) };
    const naming = usualName(name) === '' ? '-noservername' : ['-servername', name];
    script.run()`openssl s_client -showcerts -connect ${hostAndPort(server)} ${naming} ${starttls && ['-starttls', starttls]}`;
    return Promise.resolve({ connects: server });
  },
};
