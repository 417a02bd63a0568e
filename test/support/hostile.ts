import { Folder } from './folder';

/** `hostile.crt`, in DER. A NUL cannot be given on a command line, so it takes the place of "!" afterwards. */
export function hostileCertificate() {
  const folder = new Folder();
  const subject =
    '/O=bank.example!.evil.example/OU=invoice\u202efdp.exe\x1b[2J/CN=<script>alert(1)<\\/script>';
  const options =
    'req -x509 -newkey ed25519 -nodes -keyout key -utf8 -outform DER -out plain -addext subjectAltName=DNS:good.example!.evil.example';
  folder.openssl([...options.split(' '), '-subj', subject]);
  const bytes = folder.bytes('plain').toString('latin1').replaceAll('example!', 'example\0');
  return folder.write({ 'hostile.crt': Buffer.from(bytes, 'latin1') });
}
