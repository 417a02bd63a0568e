import { expect } from 'vitest';

const second = () => Math.floor(Date.now() / 1000);

/** Runs `openssl` in a copy of the folder, again if need be, so that its clock is known to the second. */
export function timedOpenssl(folder, line, options) {
  for (;;) {
    const [theirs, started] = [folder.copy(), Date.now()];
    const start = Math.floor(started / 1000);
    const result = theirs.tryOpenssl(line, options);
    // The C library's clock can lag this one by a tick, so the first moments of a second are not trusted either.
    if (second() === start && started % 1000 > 20) return { theirs, result, now: new Date(start * 1000) };
  }
}

/** Both succeed with the same output and files, or both fail and the engine changes nothing. Gives whether they succeeded. */
export async function agree(folder, line, options = {}) {
  const { theirs, result, now } = timedOpenssl(folder, line, options);
  const ours = folder.copy();
  const { ok, bytes, said } = await ours.engine(line, { ...options, now });
  const about = `${line}\nopenssl: ${result.stderr}\nengine: ${said}`;
  expect(ok, about).toBe(result.status === 0);
  if (ok) expect(bytes.toString('latin1'), about).toBe(result.bytes.toString('latin1'));
  // OpenSSL leaves empty files behind where it has nothing to write.
  const written = Object.entries(theirs.contents()).filter(
    ([name, content]) => content !== '' || name in ours.contents(),
  );
  expect(ours.contents(), about).toEqual(ok ? Object.fromEntries(written) : folder.contents());
  return ok;
}

export async function sameAsOpenSSL(folder, line, options = {}) {
  expect(await agree(folder, line, options), `${line} should work`).toBe(true);
}

export async function refusedByBoth(folder, line, message, options = {}) {
  expect(await agree(folder, line, options), `${line} should fail`).toBe(false);
  expect((await folder.copy().engine(line, options)).said).toMatch(message);
}

/** For a command that only prints. Gives false, and compares nothing, when `openssl` cannot read the input. */
export async function printsTheSame(folder, line) {
  const { status, bytes } = folder.tryOpenssl(line);
  if (status !== 0) return false;
  const ours = await folder.engine(line);
  // After "Unable to load Public Key", OpenSSL prints its own error stack.
  expect
    .soft(ours.bytes.toString('latin1'), `${line}\n${ours.said}`)
    .toBe(bytes.toString('latin1').replace(/^\w{16}:error:.*\n/gm, ''));
  return true;
}
